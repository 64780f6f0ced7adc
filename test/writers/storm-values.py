"""Has Storm answer each query of the input. An empty set of bounds gives null."""
import json
import os
import sys

import stormpy

# Storm logs to the standard output.
output = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def value_of(file, query):
    program = stormpy.parse_prism_program(file)
    properties = stormpy.parse_properties(query, program)
    options = stormpy.BuilderOptions(build_full=True)
    model = stormpy.build_model(program, options=options)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True)
    if "Pareto" in type(result).__name__:
        return None
    return str(result.get_value(model.initial_states[0]))


with output:
    json.dump([value_of(file, query) for file, query in json.load(sys.stdin)], output)
