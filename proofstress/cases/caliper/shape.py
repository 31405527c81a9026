"""From a caliper's dimensions to its geometry. Whatever cannot exist is refused here."""

from dataclasses import dataclass

from proofstress.cases.caliper.schema import Caliper
from proofstress.errors import InputError, require
from proofstress.geometry.caliper import Box, CaliperBody, Hole
from proofstress.geometry.outline import Outline
from proofstress.geometry.profile import Corner, outline_through

_WALL = 0.2  # mm: the least material that counts as a wall
_AXIS, _BELOW_THE_FILLET = "pistons.axis_height", "body.throat_depth − body.fillet"
_OVER_THE_BORES = "(pistons.count − 1) × pistons.pitch + pistons.diameter"


@dataclass(frozen=True)
class Shape:
    """Places in the axes of `geometry.caliper`."""

    case: Caliper
    axis_height: float
    thread_length: float
    bores: tuple[float, ...]  # y

    @property
    def inner(self) -> float:
        """x of the reaction leg's inner face."""
        return self.case.body.throat_width / 2

    @property
    def outer(self) -> float:
        """x of the piston leg's outer face."""
        return -self.inner - self.case.body.piston_leg

    @property
    def top(self) -> float:
        return self.case.body.throat_depth + self.case.body.bridge

    @property
    def is_halved(self) -> bool:
        """Without brake force, y = 0 is a plane of symmetry."""
        return not self.case.loads.brake_force

    @property
    def has_wet_bores(self) -> bool:
        return self.thread_length < self.case.body.piston_leg - 1e-4

    @property
    def pad(self) -> Box:
        half, rise = self.case.pad.length / 2, self.case.pad.height / 2
        start = 0.0 if self.is_halved else -half
        return Box(
            (self.inner, start, self.axis_height - rise),
            (self.inner, half, self.axis_height + rise),
        )

    @property
    def stop(self) -> Box:
        stop, body = self.case.stop, self.case.body
        assert stop is not None
        end, middle = body.length / 2, self.top - body.bridge / 2
        return Box(
            (-stop.width / 2, end, middle - stop.height / 2),
            (stop.width / 2, end, middle + stop.height / 2),
        )

    def section(self) -> Outline:
        body, lug, top = self.case.body, self.case.lug, self.top
        far = self.inner + body.reaction_leg
        corners = [Corner((0, self.outer)), Corner((0, -self.inner))]
        corners += [
            Corner((body.throat_depth, x), "body", body.fillet) for x in (-self.inner, self.inner)
        ]
        corners += [Corner((0, self.inner)), Corner((0, far)), Corner((top, far))]
        if lug:
            half, crown = lug.thickness / 2, top + lug.height
            corners += [Corner((top, half), "lug", lug.fillet), Corner((crown, half))]
            corners += [Corner((crown, -half)), Corner((top, -half), "lug", lug.fillet)]
        return outline_through([*corners, Corner((top, self.outer))], "body")

    def solid(self) -> CaliperBody:
        case, z = self.case, self.axis_height
        end, radius = case.body.length / 2, case.pistons.diameter / 2
        plain = case.body.piston_leg - self.thread_length
        holes = [
            Hole((x, y, z), (length, 0, 0), radius)
            for y in self.bores
            for x, length in ((self.outer, self.thread_length), (-self.inner - plain, plain))
            if length > 0
        ]
        if lug := case.lug:
            holes += [
                Hole(
                    (-lug.thickness, y, self.top + lug.pin_height),
                    (2 * lug.thickness, 0, 0),
                    lug.pin_diameter / 2,
                )
                for y in (-lug.pin_spacing / 2, lug.pin_spacing / 2)
            ]
        if feed := case.feed:
            holes.append(
                Hole(
                    (self.outer + feed.position, -end - 1, z),
                    (0, 2 * end + 2, 0),
                    feed.diameter / 2,
                )
            )
        blocks = []
        if case.abutments:
            (_, _, low), (_, half, high), depth = self.pad.low, self.pad.high, case.abutments.depth
            stretches = [(half, end)] if self.is_halved else [(half, end), (-end, -half)]
            blocks = [
                Box((x, start, low), (x + depth, finish, high))
                for x in (-self.inner, self.inner - depth)
                for start, finish in stretches
            ]
        patches = (self.pad,) if self.is_halved else (self.pad, self.stop)
        ends = 0.0 if self.is_halved else -end, end
        return CaliperBody(self.section(), ends, tuple(blocks), tuple(holes), patches)


def build(case: Caliper) -> Shape:
    pistons = case.pistons
    needed = {"axis_height": "38 mm", "cap_thread_length": "10 mm"}
    for key, example in (needed | ({"pitch": "70 mm"} if pistons.count > 1 else {})).items():
        if getattr(pistons, key) is None:
            raise InputError(
                f'pistons.{key}: is missing, and the body needs it. Example: {key} = "{example}"'
            )
    bores = [
        (index - (pistons.count - 1) / 2) * (pistons.pitch or 0.0) for index in range(pistons.count)
    ]
    shape = Shape(case, pistons.axis_height or 0.0, pistons.cap_thread_length or 0.0, tuple(bores))
    _check_body(case, shape)
    _check_features(case, shape)
    shape.section()
    return shape


def _check_body(case: Caliper, shape: Shape) -> None:
    body, pistons, pad, z = case.body, case.pistons, case.pad, shape.axis_height
    radius, length, height = pistons.diameter / 2, ("body.length", body.length), (_AXIS, z)
    flat = _BELOW_THE_FILLET, body.throat_depth - body.fillet
    # fmt: off
    require("The fillets overlap",
            "2 × body.fillet", 2 * body.fillet, "body.throat_width", body.throat_width)
    if pistons.count > 1:
        require("The bores overlap",
                "pistons.diameter", pistons.diameter, "pistons.pitch", pistons.pitch or 0, _WALL)
    require("A bore breaks out of the body's end",
            _OVER_THE_BORES, 2 * (shape.bores[-1] + radius), *length, 2 * _WALL)
    require("The bores break out of the leg's tip", "pistons.diameter/2", radius, *height, _WALL)
    require("The bores break into the fillet",
            f"{_AXIS} + pistons.diameter/2", z + radius, *flat, _WALL)
    require("The thread is longer than the bore",
            "pistons.cap_thread_length", shape.thread_length, "body.piston_leg", body.piston_leg)
    require("The pad is longer than the body", "pad.length", pad.length, *length)
    require("The pad overhangs the leg's tip", "pad.height/2", pad.height / 2, *height)
    require("The pad reaches into the fillet", f"{_AXIS} + pad.height/2", shape.pad.high[2], *flat)
    # fmt: on


def _check_features(case: Caliper, shape: Shape) -> None:
    body, pad, diameter = case.body, case.pad, case.pistons.diameter
    missing = [name for name in ("abutments", "stop", "lug") if getattr(case, name) is None]
    if case.loads.brake_force and missing:
        raise InputError(
            f"{', '.join(missing)}: missing. loads.brake_force enters at the abutments, leaves at "
            "the stop, and the lug's pins take its moment. See: proofstress new sled-brake"
        )
    length, room = (
        ("body.length", body.length),
        shape.inner + min(body.piston_leg, body.reaction_leg),
    )
    # fmt: off
    if lug := case.lug:
        pin, foot = lug.pin_diameter, lug.thickness / 2 + lug.fillet
        require("The lug overhangs the body", "lug.thickness/2 + lug.fillet", foot,
                "body.throat_width/2 + the thinner leg", room, _WALL)
        require("The pin holes overlap",
                "lug.pin_diameter", pin, "lug.pin_spacing", lug.pin_spacing, _WALL)
        require("A pin hole breaks out of the lug's end",
                "lug.pin_spacing + lug.pin_diameter", lug.pin_spacing + pin, *length, 2 * _WALL)
        require("The pin holes break out of the lug's top", "lug.pin_height + lug.pin_diameter/2",
                lug.pin_height + pin / 2, "lug.height", lug.height, _WALL)
        require("The pin holes break into the lug's fillet", "lug.fillet + lug.pin_diameter/2",
                lug.fillet + pin / 2, "lug.pin_height", lug.pin_height, _WALL)
    if stop := case.stop:
        require("The stop is higher than the bridge",
                "stop.height", stop.height, "body.bridge", body.bridge, 2 * _WALL)
        require("The stop is wider than the body", "stop.width", stop.width,
                "body.throat_width + 2 × the thinner leg", 2 * room, 2 * _WALL)
    if abutments := case.abutments:
        require("The abutments meet", "2 × abutments.depth", 2 * abutments.depth,
                "body.throat_width", body.throat_width, _WALL)
        require("No length is left for the abutments",
                "pad.length", pad.length, *length, 10 * _WALL)
        require("The abutments cover a bore", _OVER_THE_BORES, 2 * shape.bores[-1] + diameter,
                "pad.length", pad.length, 2 * _WALL)
        require("The abutments touch the fillet", f"{_AXIS} + pad.height/2", shape.pad.high[2],
                _BELOW_THE_FILLET, body.throat_depth - body.fillet, _WALL)
    if feed := case.feed:
        require("The channel is as wide as a bore",
                "feed.diameter", feed.diameter, "0.8 × pistons.diameter", 0.8 * diameter)
        require("The channel breaks into the thread", "pistons.cap_thread_length + feed.diameter/2",
                shape.thread_length + feed.diameter / 2, "feed.position", feed.position, _WALL)
        require("The channel breaks into the throat", "feed.position + feed.diameter/2",
                feed.position + feed.diameter / 2, "body.piston_leg", body.piston_leg, _WALL)
    # fmt: on
