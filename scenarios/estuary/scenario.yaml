# The example that `tideward demo` runs. It ships inside the package; make_register.py writes its synthetic register.
extends: ../../src/tideward/demo/scenario.yaml
