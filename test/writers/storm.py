"""Has Storm build each model of the input, and write it as DRN and as JANI."""
import json
import os
import sys

import stormpy

# Storm logs to the standard output.
output = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)

for stem in json.load(sys.stdin):
    program = stormpy.parse_prism_program(f"{stem}.prism", prism_compatibility=True)
    options = stormpy.BuilderOptions(build_full=True)
    stormpy.io.export_to_drn(stormpy.build_model(program, options=options), f"{stem}.drn")
    options.set_build_state_valuations()
    options.set_build_choice_labels()
    stormpy.io.export_to_drn(stormpy.build_model(program, options=options), f"{stem}.named.drn")
    stormpy.io.export_to_drn(stormpy.build_model[stormpy.Rational](program, options=options), f"{stem}.exact.drn")
    stormpy.io.export_jani_to_file(f"{stem}.jani", program.to_jani())
with output:
    json.dump(None, output)
