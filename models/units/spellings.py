"""The units that plants write, each in the sense that an engineer means. Data only: `symbols` reads it."""

import math

NORMAL_VOLUME = "normal_cubic_meter"
"""A base of our own: the gas that fills 1 m³ at 0 °C and 1 atm. It is an amount, and not a volume."""

BASES = {
    **{"kg": "kilogram", "m": "meter", "s": "second", "K": "kelvin"},
    **{"rad": "radian", "mol": "mole", "A": "ampere", "normal_m_cubed": NORMAL_VOLUME},
}

CURRENCIES = (
    *("USD", "EUR", "GBP", "RUB", "CNY", "JPY", "CHF", "INR", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN"),
    *("CZK", "HUF", "RON", "TRY", "UAH", "KZT", "BYN", "BRL", "MXN", "ARS", "CLP", "COP", "ZAR", "NGN", "EGP"),
    *("SAR", "AED", "QAR", "ILS", "KRW", "TWD", "HKD", "SGD", "MYR", "THB", "IDR", "VND", "PHP", "PKR"),
)

# Spellings, the number, and the units above that it multiplies. "k,M|W" is W, kW and MW. A prefix is listed only where
# it cannot mislead: to a steam engineer M is a thousand. The calorie and the BTU are the steam tables'.
DEFINITIONS: tuple[tuple[str, float, str], ...] = (
    ("% percent pct", 0.01, ""),
    ("‰ permille", 1e-3, ""),
    ("ppm", 1e-6, ""),
    ("ppb", 1e-9, ""),
    ("° deg degree", math.pi / 180, "rad"),
    ("m,µ,u|rad radian", 1, "rad"),
    ("rev revolution turn", 2 * math.pi, "rad"),
    ("k,d,c,m,µ,u,n,p|m meter metre mtr", 1, "m"),
    ("micron µ micrometer micrometre", 1e-6, "m"),
    ("millimeter millimetre", 1e-3, "m"),
    ("centimeter centimetre", 1e-2, "m"),
    ("in inch inches", 0.0254, "m"),
    ("thou", 1e-3, "in"),
    ("k|ft foot feet", 12, "in"),
    ("yd yard", 3, "ft"),
    ("mi mile", 5280, "ft"),
    ("ha hectare", 1e4, "m^2"),
    ("M,k,h,d,c,m,µ,u|l M,k,h,d,c,m,µ,u|L ℓ liter litre ltr", 1e-3, "m^3"),
    ("cc", 1, "ml"),
    ("cbm", 1, "m^3"),
    ("k|cf cft", 1, "ft^3"),
    ("USgal US_liquid_gallon", 231, "in^3"),
    ("UKgal impgal imperial_gallon", 4.54609, "l"),
    ("k|bbl barrel oil_barrel", 42, "USgal"),
    ("MMbbl", 1e6, "bbl"),
    ("k,m,µ,u,n,p|s m,µ,u|sec second", 1, "s"),
    ("min minute", 60, "s"),
    ("h hr hrs hour", 3600, "s"),
    ("d day", 24, "h"),
    ("wk week", 7, "d"),
    ("year yr yrs y a annum", 365.25, "d"),
    ("month", 1 / 12, "year"),
    ("k,M,G|Hz", 1, "s^-1"),
    ("rpm", 1, "rev min^-1"),
    ("rps", 1, "rev s^-1"),
    ("fpm", 1, "ft min^-1"),
    ("fps", 1, "ft s^-1"),
    ("mps", 1, "m s^-1"),
    ("mph", 1, "mi h^-1"),
    ("kph kmh kmph", 1, "km h^-1"),
    ("kn kts knot", 1852, "m h^-1"),
    ("M,m,µ,u,n|g gm gram", 1e-3, "kg"),
    ("kgs kilogram kilo", 1, "kg"),
    ("k,M,G|t te k,M|tonne metric_ton", 1000, "kg"),
    ("k|lb k|lbs k|lbm pound", 0.45359237, "kg"),
    ("MMlb", 1e6, "lb"),
    ("oz ounce", 1 / 16, "lb"),
    ("short_ton", 2000, "lb"),
    ("long_ton", 2240, "lb"),
    ("tph", 1, "t h^-1"),
    ("tpd", 1, "t d^-1"),
    ("k|tpa k|tpy", 1, "t year^-1"),
    ("k|pph", 1, "lb h^-1"),
    ("k,m,µ,u|mol mole", 1, "mol"),
    ("kgmol", 1, "kmol"),
    ("lbmol", 453.59237, "mol"),
    ("lps", 1, "l s^-1"),
    ("lpm", 1, "l min^-1"),
    ("lph", 1, "l h^-1"),
    ("cmh", 1, "m^3 h^-1"),
    ("cumec", 1, "m^3 s^-1"),
    ("MLD", 1, "Ml d^-1"),
    ("cfs cusec", 1, "ft^3 s^-1"),
    ("cfm acfm", 1, "ft^3 min^-1"),
    ("cfh acfh", 1, "ft^3 h^-1"),
    ("gpm USgpm", 1, "USgal min^-1"),
    ("gph USgph", 1, "USgal h^-1"),
    ("gpd", 1, "USgal d^-1"),
    ("MGD", 1e6, "gpd"),
    ("Igpm UKgpm", 1, "UKgal min^-1"),
    ("k|bpd bopd", 1, "bbl d^-1"),
    ("k|normal_m_cubed", 1, "normal_m_cubed"),
    ("Nl", 1e-3, "normal_m_cubed"),
    ("Nlpm slpm slm", 1, "Nl min^-1"),
    ("sccm", 1e-3, "slm"),
    ("standard_m_cubed", 273.15 / 288.15, "normal_m_cubed"),  # at 15 °C
    ("k|scf", 0.3048**3 * 491.67 / 519.67, "normal_m_cubed"),  # at 60 °F
    ("MMscf", 1e6, "scf"),
    ("k|scfm", 1, "scf min^-1"),
    ("k|scfh", 1, "scf h^-1"),
    ("scfd", 1, "scf d^-1"),
    ("MMscfd", 1e6, "scfd"),
    ("m|K °K kelvin C °C oC celsius centigrade delta_degC", 1, "K"),
    ("F °F oF fahrenheit R °R rankine delta_degF", 5 / 9, "K"),
    ("M,k,da,m|N newton", 1, "kg m s^-2"),
    ("kgf kp", 9.80665, "N"),
    ("tf", 1000, "kgf"),
    ("k|lbf", 0.45359237, "kgf"),
    ("G,M,k,h,da,m,µ,u|Pa pascal", 1, "N m^-2"),
    ("m,k|bar", 1e5, "Pa"),
    ("atm atmosphere", 101325, "Pa"),
    ("at ata ksc", 1, "kgf cm^-2"),
    ("k,M|psi", 1, "lbf in^-2"),
    ("ksi", 1000, "psi"),
    ("psf", 1, "lbf ft^-2"),
    ("m|torr m|Torr", 1 / 760, "atm"),
    ("water_column", 1, "kgf l^-1"),
    ("mercury_column", 13.5951, "water_column"),
    ("P,T,G,M,k,m,µ,u|J joule", 1, "N m"),
    ("T,G,M,k,m,µ,u|W watt", 1, "J s^-1"),
    ("kilowatt", 1, "kW"),
    ("megawatt", 1, "MW"),
    ("T,G,M,k,m|Wh", 1, "W h"),
    ("T,G,M,k|cal calorie", 4.1868, "J"),
    ("kilocalorie", 1, "kcal"),
    ("MMkcal", 1e6, "kcal"),
    ("T,G,k|Btu T,G,k|BTU", 1055.05585262, "J"),
    ("MMBtu dekatherm Dth", 1e6, "Btu"),
    ("therm thm", 1e5, "Btu"),
    ("k,M|toe", 10, "Gcal"),
    ("k|Btuh", 1, "Btu h^-1"),
    ("MBH", 1000, "Btuh"),
    ("MMBH MMBtuh", 1e6, "Btuh"),
    ("TR RT USRT", 12000, "Btuh"),
    ("hp horsepower", 550, "ft lbf s^-1"),
    ("PS", 75, "kgf m s^-1"),
    ("c,m|P poise", 0.1, "Pa s"),
    ("centipoise cPs", 1, "cP"),
    ("c|St stokes", 1e-4, "m^2 s^-1"),
    ("centistokes", 1, "cSt"),
    ("k,m,µ,u|A amp ampere", 1, "A"),
    ("k,m,µ,u|V volt", 1, "W A^-1"),
    ("M,k|VA", 1, "W"),
    ("M,k,m|Ω M,k|ohm", 1, "V A^-1"),
)

PREFIXES = {
    **{"P": 1e15, "T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "h": 100.0, "da": 10.0},
    **{"d": 0.1, "c": 0.01, "m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12},
}

ZEROS = {
    **dict.fromkeys(("C", "°C", "oC", "celsius", "centigrade"), 273.15),
    **dict.fromkeys(("F", "°F", "oF", "fahrenheit"), 459.67 * 5 / 9),
}
"""Where a temperature scale starts, in K."""

_OTHER_SCRIPTS = """
    кг=kg г=g мг=mg т=t тонн=t м=m мм=mm см=cm дм=dm км=km мкм=um нм=nm л=l мл=ml с=s сек=s мин=min ч=h час=h часа=h
    часов=h сут=day год=year года=year лет=year К=K °К=K °С=°C С=°C град=deg рад=rad Дж=J кДж=kJ МДж=MJ ГДж=GJ
    Вт=W кВт=kW МВт=MW ГВт=GW кВтч=kWh МВтч=MWh кал=cal ккал=kcal Мкал=Mcal Гкал=Gcal Па=Pa мПа=mPa гПа=hPa кПа=kPa
    МПа=MPa бар=bar мбар=mbar атм=atm ат=at ата=at кгс=kgf Н=N кН=kN об=rev Гц=Hz сП=cP сСт=cSt моль=mol кмоль=kmol
    руб=RUB $=USD €=EUR ₽=RUB £=GBP ₹=INR
"""
TRANSLATIONS = dict(pair.split("=") for pair in _OTHER_SCRIPTS.split())

# Short symbols that are safe in any letter case, as words are. "mw" and "мвт" are not: milli or mega?
_ANY_CASE = """
    kg kgs t m mm cm km s sec min h hr hrs d day yr K W kW kJ J kWh GJ Pa hPa kPa bar mbar psi psf atm kgf lbf Btu
    lb lbs lbm klb ft in C F R °C °F °R deg rad hp cP cSt Hz rpm fpm fps mph kph gpm gph gpd cfm cfh cfs cmh lpm
    lps lph tph kcal Gcal tpd pph bbl bpd MBH MGD ppm mol slm scf
    кг т м мм см мин ч час К °С Дж кДж Вт кВт ккал Гкал Па кПа бар атм кгс
"""
ANY_CASE = _ANY_CASE.split()

_TONS = "a tonne of 1000 kg (write t), a US ton of 907 kg (write short_ton) or a ton of refrigeration (write TR)"
AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "tn"), _TONS),
    **dict.fromkeys(("mt", "mton", "mtons"), "a metric ton of 1000 kg (write t) or a million of them (write 1e6 t)"),
    **dict.fromkeys(("gal", "gals", "gallon", "gallons"), "3.785 l (write USgal) or 4.546 l (write UKgal)"),
    **dict.fromkeys(("mil", "mils"), "a thousandth of an inch (write thou) or a millimetre (write mm)"),
    **{
        f"m{unit}".casefold(): f"a thousand {unit} (write k{unit}) or a million (write MM{unit})"
        for unit in ("Btu", "Btuh", "lb", "bbl", "scf")
    },
    **{
        f"m{unit}": f"a thousand {unit} or a million: write the number out in {unit}"
        for unit in ("lbs", "lbm", "pph", "bpd", "cf", "scfd", "scfh", "kcal")
    },
    "gr": "a gram (write g) or a grain (write grain)",
    "bhp": "a brake horsepower of 746 W (write hp) or a boiler horsepower of 9.8 kW (write boiler_horsepower)",
    "ppt": "parts per thousand (write ‰) or per trillion (write 1e-12)",
    "grad": "a degree (write ° or °C) or a gradian (write gon)",
    "cwt": "100 lb or 112 lb",
}
"""By symbol in lower case."""

AMBIGUOUS_AS_TYPED = {
    "Mm": "a millimetre (write mm) or a million metres, as in Mm3 (write the number out)",
    "Mbar": "a millibar (write mbar) or a million bar",
    "st": "a short ton (write short_ton) or a stone (write stone)",
}

# Units that mean something else in one company than alone.
AMBIGUOUS_PHRASES = (
    (r"(?i)\b[kк][mм]\^?3", "a thousand m³ (write the number out) or a cubic kilometre (write kilometer^3)"),
    (r"\bMM\^?3 ?/", "a million m³ (write the number out) or a cubic millimetre (write mm3)"),
    (r"\bMt ?/ ?(?:s|min|h|d)", AMBIGUOUS["mt"]),
)

# Units that are written as several words, or with a digit inside.
PHRASES = (
    (r"(?i)^(?:in\.|inch(?:es)?|\") ?(?:of )?(?=H|w|merc)", "in "),
    (r"(?i)^i\.?w\.?[cg]\.?$", "in wc"),
    (
        r"(?i)\b(mm|cm|m|in|ft|feet)[ _.]?(?:of )?(?:H\^?[2₂][O0]|w\.? ?[cg]\.?|(?-i:WS)|Aq|CE|CA|water)(?![\w.])",
        r"(\1*water_column)",
    ),
    (r"(?i)\b(mm|cm|m|in|ft)[ _.]?(?:of )?(?:Hg|mercury)(?![^\W_])(?!_)", r"(\1*mercury_column)"),
    (r"\b(мм|м)\.? ?(?:вод|в)\.? ?ст\.?", r"(\1*water_column)"),
    (r"\bмм\.? ?рт\.? ?ст\.?", "(mm*mercury_column)"),
    (r"(?i) per ", "/"),
    (r"(?i)^per ", "/"),
    (r"(?i)\b(?:sq\.? ?|square )(mm|cm|m|ft|in|met(?:er|re)s?|foot|feet|inch(?:es)?)\b", r"\1^2"),
    (r"(?i)\b(?:cu\.? ?|cubic )(m|ft|in|met(?:er|re)s?|foot|feet|inch(?:es)?)\b", r"\1^3"),
    (r"\b(?:кв\.? ?м|м\.? ?кв)\b\.?", "m^2"),
    (r"\b(?:куб\.? ?м|м\.? ?куб)\b\.?", "m^3"),
    (r"(?i)\b(k?)(?:[nн][ .]?[mм]\^?3|m\^?3 ?(?:n\b|\(n\))|m_?n\^?3)", r"\1normal_m_cubed"),
    (r"(?i)\b(?:s|std\.? ?)m\^?3|\bm\^?3 ?\((?:s|std)\)", "standard_m_cubed"),
    (r"(?i)\bam\^?3", "m^3"),
    (r"(?i)\b(?:NL|ln|нл)(?= ?/)", "Nl"),
    (r"(?i)\b(US|UK|imp)\.? (gal|gpm)(?:lons?)?\b", r"\1\2"),
    (r"(?i)\b(short|long|metric) tons?\b", r"\1_ton"),
    (r"\bMM (?=(?i:btu|lb|scf|kcal))", "MM"),
    (r"\b([kMG]?Wh?)[ _]?(?:th|t|el|e|\((?:th|t|el|e)\))(?![\w(])", r"\1"),
    (r"^(?:r|U|tr) ?/ ?min$", "rpm"),
    (r"\bkg ?/ ?ms\b", "kg/m s"),
    (r"(?i)^(?:(?:wt|vol|mol|mass)\.?[ -]?%|% ?(?:RH|wt|vol|mol|w/w|v/v)\.?)$", "%"),
    (r'^"$', "in"),
    (r"^л\.? ?с\.$", "PS"),
    (r"(?i)^h{1,2}:mm:ss$", "s"),
)
