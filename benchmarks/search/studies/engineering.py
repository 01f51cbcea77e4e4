"""The classic engineering designs. Quantities are plain numbers, in the units of the literature."""

from math import hypot, pi, sqrt

import thermoq


def plain(names):
    return dict.fromkeys(names.split(), "")


@thermoq.model(inputs=plain("shell head radius length"), outputs=plain("cost shell_needed head_needed volume"))
def pressure_vessel(shell, head, radius, length):
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    welding = shell**2 * (3.1661 * length + 19.84 * radius)
    return material + welding, 0.0193 * radius, 0.00954 * radius, pi * radius**2 * (length + 4 / 3 * radius)


@thermoq.model(inputs=plain("weld length depth width"), outputs=plain("cost shear bending deflection buckling"))
def welded_beam(weld, length, depth, width):
    load, overhang, young, rigidity = 6000, 14, 30e6, 12e6
    throat = sqrt(2) * weld * length
    arm = hypot(length, weld + depth) / 2
    polar_moment = 2 * throat * (length**2 / 12 + (weld + depth) ** 2 / 4)
    direct, twisting = load / throat, load * (overhang + length / 2) * arm / polar_moment
    slenderness = 1 - depth / (2 * overhang) * sqrt(young / (4 * rigidity))
    return (
        1.10471 * weld**2 * length + 0.04811 * depth * width * (overhang + length),
        sqrt(direct**2 + direct * twisting * length / arm + twisting**2),
        6 * load * overhang / (width * depth**2),
        4 * load * overhang**3 / (young * depth**3 * width),
        4.013 * young * depth * width**3 / (6 * overhang**2) * slenderness,
    )


@thermoq.model(
    inputs=plain("face module teeth span1 span2 shaft1 shaft2"),
    outputs=plain("weight bending contact sag1 sag2 stress1 stress2 pitch aspect span1_needed span2_needed"),
)
def speed_reducer(face, module, teeth: int, span1, span2, shaft1, shaft2):
    pitch = module * teeth
    gears = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    bores = 1.508 * face * (shaft1**2 + shaft2**2)
    shafts = 7.4777 * (shaft1**3 + shaft2**3) + 0.7854 * (span1 * shaft1**2 + span2 * shaft2**2)
    return (
        gears - bores + shafts,
        27 / (face * module * pitch),
        397.5 / (face * pitch**2),
        1.93 * span1**3 / (pitch * shaft1**4),
        1.93 * span2**3 / (pitch * shaft2**4),
        sqrt((745 * span1 / pitch) ** 2 + 16.9e6) / (0.1 * shaft1**3),
        sqrt((745 * span2 / pitch) ** 2 + 157.5e6) / (0.1 * shaft2**3),
        pitch,
        face / module,
        1.5 * shaft1 + 1.9,
        1.1 * shaft2 + 1.9,
    )


@thermoq.model(
    inputs=plain("coils diameter wire"), outputs=plain("volume shear free_length index preload_travel travel")
)
def coil_spring(coils: int, diameter, wire):
    preload, load, index = 300, 1000, diameter / wire
    wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stiffness = 11.5e6 * wire / (8 * coils * index**3)
    return (
        pi**2 / 4 * diameter * wire**2 * (coils + 2),
        8 * wahl * load * index / (pi * wire**2),
        load / stiffness + 1.05 * (coils + 2) * wire,
        index,
        preload / stiffness,
        (load - preload) / stiffness,
    )


@thermoq.model(inputs=plain("driver1 driver2 driven1 driven2"), outputs=plain("error"))
def gear_train(driver1: int, driver2: int, driven1: int, driven2: int):
    return (1 / 6.931 - driver1 * driver2 / (driven1 * driven2)) ** 2


@thermoq.model(inputs=plain("b1 h1 b2 h2 b3 h3 b4 h4 b5 h5"), outputs=plain("volume s1 s2 s3 s4 s5 tip a1 a2 a3 a4 a5"))
def cantilever(b1, h1, b2, h2, b3, h3, b4, h4, b5, h5):
    load, span, young = 5e4, 100, 2e7
    bending = 6 * load * span
    give = 61 / (b1 * h1**3) + 37 / (b2 * h2**3) + 19 / (b3 * h3**3) + 7 / (b4 * h4**3) + 1 / (b5 * h5**3)
    return (
        span * (b1 * h1 + b2 * h2 + b3 * h3 + b4 * h4 + b5 * h5),
        5 * bending / (b1 * h1**2),
        4 * bending / (b2 * h2**2),
        3 * bending / (b3 * h3**2),
        2 * bending / (b4 * h4**2),
        bending / (b5 * h5**2),
        4 * load * span**3 / young * give,
        h1 / b1,
        h2 / b2,
        h3 / b3,
        h4 / b4,
        h5 / b5,
    )
