"""How a result is presented.

Each analysis has one file here with two functions: `brief`, its few sentences, and `sections`, its tables
and plots. `contents.py` puts them in order. The summary, the page, the CSV files and the data frames are all
made from those, so they cannot disagree.
"""
