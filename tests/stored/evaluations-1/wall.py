import thermoq

CONDUCTIVITY = {"steel": 50.0, "brass": 110.0}


@thermoq.model(inputs={"thickness": "m", "metal": ""}, outputs={"resistance": "m^2*K/W"})
def wall(thickness: float = 0.001, metal: str = "steel") -> float:
    if thickness > 0.0035:
        raise ValueError("too thick")
    return thickness / CONDUCTIVITY[metal]
