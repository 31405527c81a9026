"""The keywords of Abaqus and CalculiX, by what each means for the mesh."""

from difflib import get_close_matches


def _names(text: str) -> tuple[str, ...]:
    return tuple(" ".join(each.split()) for each in text.split(","))


# Those that are read, each with every parameter that it may have.
READ = {
    "NODE": _names("NSET, INPUT, SYSTEM"),
    "ELEMENT": _names("TYPE, ELSET, INPUT"),
    "NSET": _names("NSET, ELSET, GENERATE, INSTANCE, INTERNAL, UNSORTED"),
    "ELSET": _names("ELSET, GENERATE, INSTANCE, INTERNAL, UNSORTED"),
    "SURFACE": _names(
        """NAME, TYPE, INTERNAL, TRIM, PROPERTY, COMBINE, CROP, DEFINITION, FILLET RADIUS,
        MAX RATIO, NO OFFSET, NO THICK, SCALE THICK, REGION TYPE, LABEL"""
    ),
    "SOLID SECTION": _names(
        """ELSET, MATERIAL, ORIENTATION, CONTROLS, COMPOSITE, REF NODE, ORDER, STACK DIRECTION,
        SYMMETRIC, LAYUP, OFFSET"""
    ),
    "TIE": _names(
        """NAME, ADJUST, POSITION TOLERANCE, TIED NSET, TYPE, NO ROTATION, NO THICKNESS,
        CONSTRAINT RATIO, CYCLIC SYMMETRY, MULTISTAGE, FLUID PERIODIC, FLUID CYCLIC"""
    ),
    "INSTANCE": _names("NAME, PART"),
    "PART": ("NAME",),
    "ASSEMBLY": ("NAME",),
    "INCLUDE": ("INPUT",),
    "SYSTEM": (),
    "END PART": (),
    "END INSTANCE": (),
    "END ASSEMBLY": (),
}
# They make, move or remove nodes or elements, or stiffen them, in ways that are not followed.
REFUSED = _names(
    """NGEN, NFILL, NCOPY, NMAP, ELGEN, ELCOPY, IMPERFECTION, IMPORT, ADJUST, MODEL CHANGE,
    SYMMETRIC MODEL GENERATION, PARAMETER SHAPE VARIATION, NODAL THICKNESS, EMBEDDED ELEMENT,
    REBAR, REBAR LAYER, MATRIX ASSEMBLE, FASTENER"""
)
# They make plane elements or lines on a solid's surface carry load.
OTHER_SECTIONS = _names(
    """SHELL SECTION, SHELL GENERAL SECTION, MEMBRANE SECTION, BEAM SECTION, BEAM GENERAL SECTION,
    COHESIVE SECTION, GASKET SECTION"""
)
# They join nodes, so the part is stiffer or more of a piece in the deck than it is here.
CONSTRAINTS = _names(
    """EQUATION, MPC, COUPLING, KINEMATIC COUPLING, DISTRIBUTING COUPLING, RIGID BODY,
    CONTACT PAIR, CONTACT, PRE-TENSION SECTION, CYCLIC SYMMETRY MODEL, SHELL TO SOLID COUPLING"""
)
# They bear on no value.
SILENT = _names(
    """HEADING, PREPRINT, RESTART, OUTPUT, NODE PRINT, NODE FILE, NODE OUTPUT, EL PRINT, EL FILE,
    ELEMENT OUTPUT, CONTACT PRINT, CONTACT FILE, CONTACT OUTPUT, SECTION PRINT, ENERGY PRINT,
    ENERGY FILE, ENERGY OUTPUT, FILE FORMAT, PRINT, MONITOR, STEP, END STEP, STATIC, CONTROLS,
    END"""
)
# The case takes their place. They stand here so that none is taken for a misspelt mesh keyword.
_OTHERS = _names(
    """MATERIAL, ELASTIC, PLASTIC, DENSITY, EXPANSION, BOUNDARY, CLOAD, DLOAD, DSLOAD, TEMPERATURE,
    ORIENTATION, TRANSFORM, AMPLITUDE, INITIAL CONDITIONS, SURFACE INTERACTION, SURFACE BEHAVIOR,
    SURFACE SECTION, SURFACE PROPERTY, FLUID SECTION, PARAMETER, SPRING, TIME POINTS, MASS,
    CHANGE SOLID SECTION"""
)
_KNOWN = {
    name.replace(" ", ""): name
    for name in (*READ, *REFUSED, *OTHER_SECTIONS, *CONSTRAINTS, *SILENT, *_OTHERS)
}
_MISSPELT = 0.8  # difflib's likeness: one wrong letter in five


def bare(word: str) -> str:
    """Blanks and the case of letters do not count."""
    return "".join(word.upper().split())


def keyword(typed: str) -> str:
    """In full. One that is not known comes back as typed, unless it may be meant for the mesh."""
    short = bare(typed)
    meant = sorted((each for each in _KNOWN if each.startswith(short)), key=len)
    if meant and (short in _KNOWN or all(each.startswith(meant[0]) for each in meant)):
        return _KNOWN[meant[0]]
    of_the_mesh = [bare(each) for each in (*READ, *REFUSED)]
    if set(meant) & set(of_the_mesh):
        raise ValueError(f"it may be short for *{' or *'.join(_KNOWN[e] for e in meant[:4])}")
    if "=" in short and short.startswith(tuple(of_the_mesh)):
        raise ValueError("it needs a comma after the keyword")
    alike = get_close_matches(short, _KNOWN, 1, _MISSPELT)
    if alike and alike[0] in of_the_mesh:
        raise ValueError(f"there is no such keyword; it may be meant for *{_KNOWN[alike[0]]}")
    return " ".join(typed.upper().split())


def is_like_a_parameter(typed: str, of_keyword: str) -> bool:
    return bool(get_close_matches(bare(typed), map(bare, READ[of_keyword]), 1, _MISSPELT))


def parameters(typed: str, of_keyword: str) -> list[str]:
    """Those for which a word may stand."""
    meant = [each for each in READ[of_keyword] if bare(each).startswith(bare(typed))]
    return [each for each in meant if bare(each) == bare(typed)] or meant
