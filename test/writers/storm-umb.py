"""Has Storm build each model of the input, and write it as UMB: bare and gzipped, and with names and uncompressed."""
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
    stormpy.io.export_to_umb(stormpy.build_model(program, options=options), f"{stem}.bare.umb")
    options.set_build_state_valuations()
    options.set_build_choice_labels()
    export = stormpy.io.UmbExportOptions()
    export.compression = type(export.compression).NO_COMPRESSION
    stormpy.io.export_to_umb(stormpy.build_model(program, options=options), f"{stem}.named.umb", options=export)
with output:
    json.dump(None, output)
