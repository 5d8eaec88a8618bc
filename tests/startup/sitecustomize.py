"""Python loads this in each of the hundreds of processes that the tests start. It saves time, and changes no result."""

import atexit
import gc
import sys

# Imports and figures make objects by the million, which need not be searched often, nor on the way out.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

# jsonschema would spend over a second loading this optional checker of web addresses.
sys.modules.setdefault("rfc3987_syntax", None)
