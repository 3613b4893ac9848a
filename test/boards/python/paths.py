"""Where things are. judges.test.ts builds the boards, makes the samples and sets these variables."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ["STEERLINE_BUILD_DIR"])
SAMPLES = Path(os.environ["STEERLINE_SAMPLES"])
