"""Every profile against a calculation that shares nothing with the table, and the ways that people name them."""

import math
from functools import cache

import numpy as np
import pytest
from helpers import close, printed, refusal, values
from scipy.linalg import solveh_banded

import vwcalc
from vwcalc.reading.sections.profiles import find, matching


def in_rounded(y, z, h, b, r):
    dy, dz = np.maximum(y - (h / 2 - r), 0), np.maximum(z - (b / 2 - r), 0)
    return (y < h / 2) & (z < b / 2) & (dy * dy + dz * dz <= r * r)


def is_steel(p, y, z):
    """y is up from the middle. z is from the middle too, or from the back of a channel."""
    h, b, tw, tf, r = p.depth, p.width, p.web, p.flange, p.radius
    if p.family.endswith(("HS", "HSS")):
        inner = tw if p.family in ("SHS", "RHS") else r - tw
        return in_rounded(y, z, h, b, r) & ~in_rounded(y, z, h - 2 * tw, b - 2 * tw, inner)
    if not p.is_channel:
        return (y < h / 2) & (z < b / 2) & ~in_rounded(y, np.maximum(b - z, 0), h - 2 * tf, 2 * b - tw, r)
    slope, at = (1 / 6, (b + tw) / 2) if p.family == "C" else (0.08, b / 2) if h <= 300 else (0.05, (b + tw) / 2)
    r, toe = (tf * 0.9, tf * 0.4) if p.family == "C" else (r, r / 2)
    under, secant = h / 2 - tf + slope * (z - at), math.hypot(1, slope)
    root_y, toe_y = h / 2 - tf + slope * (tw + r - at) - r * secant, h / 2 - tf + slope * (b - toe - at) + toe * secant
    root = (z < tw + r) & (y > root_y) & (np.hypot(z - tw - r, y - root_y) > r)
    rounded_off = (z > b - toe) & (y < toe_y) & (np.hypot(z - b + toe, y - toe_y) > toe)
    return (y < h / 2) & (z < b) & ((z < tw) | (y > under) | root) & ~rounded_off


@cache
def scattered(count):
    """Over a unit square."""
    return (np.arange(count) + 0.5) / count, np.arange(count) * (5**0.5 - 1) / 2 % 1


def by_sampling(p, count=1 << 18):
    """A, I and Iy from evenly scattered points."""
    up, across = scattered(count)
    y, z = up * (p.depth / 2), across * (p.width if p.is_channel else p.width / 2)
    inside = np.flatnonzero(is_steel(p, y, z))
    A, y, z = len(inside) / count * p.depth * p.width, y[inside], z[inside]
    return A, A * (y @ y) / len(y), A * (z.var() if p.is_channel else z @ z / len(z))


def by_prandtl(p):
    """J = 2·∫φ dA, where ∇²φ = −2 and φ = 0 on the outline, by finite differences on cells of a part of the section."""
    width = p.width if p.is_channel else p.width / 2
    dy, dz = p.flange / 16, p.web / 16
    y, z = p.depth / 2 - (np.arange(round(p.depth / 2 / dy)) + 0.5) * dy, (np.arange(round(width / dz)) + 0.5) * dz
    rows, columns = np.nonzero(is_steel(p, y[:, None], z))
    order = np.argsort(columns - rows, kind="stable")  # up the web and out along the flange, for a narrow band
    rows, columns, cells = rows[order], columns[order], np.arange(len(order))
    numbers = np.full((len(y) + 1, len(z) + 1), -1)
    numbers[rows, columns] = cells
    # The outline lies half a cell from the middle of the last one. Nothing flows across an axis of symmetry.
    diagonal = np.where(rows == len(y) - 1, 2, 4) / dy**2 + np.where((columns > 0) | p.is_channel, 4, 2) / dz**2
    neighbours = (numbers[rows - 1, columns], dy), (numbers[rows, columns + 1], dz)
    band = np.zeros((1 + max((later - cells).max() for later, _ in neighbours), len(cells)))
    band[0] = diagonal
    for later, step in neighbours:
        a, b = cells[later >= 0], later[later >= 0]
        for place in (0, a), (0, b), (b - a, a):
            band[place] -= 1 / step**2
    return 2 * solveh_banded(band, np.full(len(cells), 2.0), lower=True).sum() * dy * dz * (2 if p.is_channel else 4)


def by_bredt(p):
    t, r = p.web, (1.25 * p.web if p.family in ("SHS", "RHS") else p.radius - p.web / 2)
    h, b = p.depth - t, p.width - t
    return 4 * (h * b - (4 - math.pi) * r * r) ** 2 * t / (2 * (h + b) - (8 - 2 * math.pi) * r)


# The American sizes are rounded to three digits, and a W's fillet is given only as a least value.
@pytest.mark.parametrize(
    ("pattern", "count", "within", "J_within"),
    [
        ("IPE", 18, 0.003, 0.05),
        ("HE", 72, 0.003, 0.06),
        ("UPN", 18, 0.01, 0.02),
        ("W", 289, 0.025, 0.06),
        ("C", 32, 0.04, 0.12),
        ("HSS", 714, 0.02, 0.03),
        ("?HS*", 200, 0.005, 0.05),
        ("CF?HS*", 200, 0.005, 0.05),
    ],
)
def test_every_row_agrees_with_its_own_outline(pattern, count, within, J_within):
    profiles = matching(pattern)
    assert len(profiles) >= count
    for p in profiles:
        is_hollow = p.family.endswith(("HS", "HSS"))
        assert by_sampling(p, 1 << (15 if p.family.endswith("HSS") else 17)) == pytest.approx(p[7:10], rel=within), p
        assert (by_bredt(p) if is_hollow else by_prandtl(p)) == pytest.approx(p.J, rel=J_within), p
        # An HSS weighs what its nominal wall does, and is designed with 0.93 of that.
        ratio = p.mass / (p.A * (7850e-6 if p.is_metric else 490 / 144))
        assert (1.03 < ratio < 1.09) if "HSS" in p.family else abs(ratio - 1) < (0.001 if p.is_metric else 0.06), p
        assert find(p.name) == p


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("HEB 240", ["HE 240 B", "HEB240", "he240b", "HE-B 240", "HE240-B", "IPB 240", "HEB_240"]),
        ("IPE 300", ["ipe300", "IPE-300", "300 IPE"]),
        ("UPN 200", ["UNP 200", "U200"]),
        ("W12x26", ["w12 X 26", "W 12×26", "W12*26"]),
        ("C8x11.5", ["C8X11.5", "c 8 x 11,5"]),
        ("HSS3-1/2x2x3/16", ["HSS 3 1/2 x 2 x 3/16", "HSS3.5x2x.188", "HSS3.5X2X0.1875"]),
        ("HSS6.000x0.312", ["HSS6x0.313", "HSS6x5/16"]),
        ("CHS 114.3x5", ["CHS114,3x5,0", "114.3x5 CHS", "CHS Ø114.3×5"]),
        ("SHS 100x100x5", ["SHS 100x5", "100x100x5 SHS", "HF SHS 100x5"]),
        ("CFRHS 200x100x8", ["RHS 200x100x8 CF", "cf rhs 200x100x8"]),
    ],
)
def test_spellings(name, spellings):
    assert {find(text).name for text in spellings} == {name}


def test_cold_formed_sections_have_their_own_walls():
    walls = {profile.web for profile in matching("CF?HS*")}
    assert {2.5, 3, 6, 12} <= walls and not {2.6, 3.2} & walls
    assert [profile.web for profile in matching("CFSHS 60")] == [3, 4, 5, 6]
    assert [profile.web for profile in matching("SHS 60")] == [3.2, 4, 5, 6.3, 8]
    assert [profile.name for profile in matching("CFSHS 60x60x3.2")] == ["CFSHS 60x60x3.2"]


def cantilever(section, loads="{at: 2, fy: -3}", find="at: 2, displacement: down", more="", units="length: m"):
    head = f"kind: beam\nunits: {{force: kN, {units}}}\nlength: 2\nsupports: {{0: fixed}}\n"
    return f"{head}section: {{{section}}}\nloads: [{loads}]\nfind: [{{{find}}}]\n{more}"


IPE, STEEL = "profile: IPE 300", "material: steel"  # handbooks give A = 53.8 cm², I = 8356 cm⁴ and Iy = 604 cm⁴


@pytest.mark.parametrize(
    ("section", "more", "EI"),
    [
        (f"{IPE}, {STEEL}", "", 210e6 * 8356e-8),
        (f"{IPE}, {STEEL}, axis: weak", "", 210e6 * 603.8e-8),
        (f"{IPE}, {STEEL}, E: 200 GPa, I: 1e-4", "", 200e6 * 1e-4),
        (f"{IPE}, material: Aluminum", "", 70e6 * 8356e-8),
        ("profile: W12x26, material: ASTM A572 Gr. 50", "", 29e6 * 204 * 4.4482216152605e-3 * 0.0254**2),
        ("E: 1, I: 1, EA: 5", f"segments: [{{from: 0, to: 2, section: {{{IPE}, material: S355J2}}}}]", 17547.6),
        (
            f"{IPE}, {STEEL}, axis: weak",
            "segments: [{from: 0, to: 2, section: {shape: circle, diameter: 0.1}}]",
            1030.8351,
        ),
    ],
)
def test_layers_and_keys_beside_a_profile(section, more, EI):
    assert values(cantilever(section, more=more)) == [pytest.approx(3 * 8 / 3 / EI, rel=1e-6)]


def test_own_weight_follows_the_material():
    weight = cantilever("profile: CHS 100x5, MATERIAL", "{self_weight: 1}", "at: 0, reaction: up")
    for given, density in (
        ("material: steel", 7850),
        ("material: aluminium", 2700),
        ("E: 1, unit_weight: 9.80665", 1e3),
    ):
        expected = 2 * math.pi * 95 * 5e-6 * density * 9.80665e-3
        assert values(weight.replace("MATERIAL", given)) == [pytest.approx(expected, rel=1e-4)]


def test_shear_counts_only_if_asked_and_the_values_are_stated():
    text = cantilever(f"{IPE}, {STEEL}", more="effects: [bending, shear]")
    assert values(text) == close([8 / 17547.6 + 3 * 2 / (81e6 * 0.3 * 0.0071)])
    assert "IPE 300: I = 8356 cm⁴, As = 21.3 cm²." in printed(text)
    assert "steel: E = 210 GPa, G = 81 GPa." in vwcalc.solve(text).notes


def test_a_temperature_takes_the_materials_alpha_in_the_files_degrees():
    warmed = cantilever(f"{IPE}, {STEEL}", "{temperature: 90}", "at: 2, displacement: right", units="UNITS")
    assert values(warmed.replace("UNITS", "length: ft, temperature: F")) == close([2 * 50 * 1.2e-5])
    assert "temperature: F" in str(refusal(warmed.replace("UNITS", "length: ft")))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cantilever("profile: IPE 310"), "did you mean IPE 300 or IPE 330"),
        (cantilever("profile: W310x39"), "did you mean W12x26"),
        (cantilever("profile: HE 240"), "HEA 240, HEB 240 or HEM 240"),
        (cantilever("profile: L50x5"), "the families are"),
        (cantilever("profile: RHS 100x200x8"), "write RHS 200x100x8, with `axis: weak`"),
        (cantilever("profile: SHS 100x80x5"), "not the sizes of a SHS"),
        (cantilever("profile: CHS 20x12"), "does not fit"),
        (cantilever(f"{IPE}, material: oak"), "there is no material oak"),
        (cantilever(f"{IPE}, shape: circle"), "say the same thing"),
        (cantilever("EI: 1, axis: weak"), "`axis` turns a `profile`"),
        (cantilever(IPE), "without E"),
        (cantilever("E: 1, shape: ipe300"), "profile: IPE 300}"),
        (cantilever("E: 1", more="segments: [{from: 0, to: 1, section: W8x10}]"), "W8x10 is a profile"),
        (cantilever("").replace("section: {}", "section: HEB 200"), "HEB 200 is a profile"),
        (cantilever(f"{IPE}, {STEEL}").replace("units", "#"), "a `profile` or `material` has one"),
        (cantilever(f"profile: UPN 200, axis: weak, {STEEL}", find="at: 0, stress: bending"), "is a channel"),
    ],
)
def test_refusals(text, words):
    assert words in str(refusal(text))


def test_the_command_lists_them(command):
    assert command("sections", "HE", "240", "B", "--format", "csv").stdout.splitlines()[1].startswith("HEB 240,mm,240")
    assert len(command("sections", "W8", "--format", "csv").stdout.splitlines()) == 14
