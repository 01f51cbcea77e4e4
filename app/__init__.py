"""thermoq"""
