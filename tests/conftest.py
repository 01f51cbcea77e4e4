from hypothesis import HealthCheck, settings

# Seeded and without deadlines: a first call may wait for the compiler.
settings.register_profile(
    "thermoq", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("thermoq")
