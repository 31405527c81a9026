"""Cut DejaVu Math TeX Gyre down to what reports need: python scripts/subset_math_font.py FONT.ttf

Without a math font, a browser cannot stretch brackets and roots, so each report carries this one.
Its licence asks that a changed font take another name.
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

RANGES = [(0x20, 0xFF), (0x391, 0x3C9), (0x1D434, 0x1D467), (0x1D6E2, 0x1D71B)]
SIGNS = "ℎ−√∑⁴′⌊⌋⌈⌉"

font = TTFont(sys.argv[1], recalcTimestamp=False)
cutter = subset.Subsetter(subset.Options(hinting=False, layout_features=[], name_IDs=[0, 1, 2, 13]))
cutter.populate(unicodes=[c for low, high in RANGES for c in range(low, high + 1)], text=SIGNS)
cutter.subset(font)
for record in font["name"].names:
    if record.nameID == 1:
        record.string = "Report Math"
font.flavor = "woff"
font.save(Path(__file__).parents[1] / "proofstress/report/math.woff")
