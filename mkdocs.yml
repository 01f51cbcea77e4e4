site_name: thermoq
site_dir: build/site
strict: true
use_directory_urls: true  # or search.md would overwrite the theme's search.html
exclude_docs: |
  *.py
  __pycache__/
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network
  navigation_depth: 2
extra_css: [site.css]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Start:
      - tutorial.md
      - statistics.md
      - choosing.md
  - How-to guides:
      - how-to/least-nitrogen.md
      - how-to/treat-tubes.md
      - how-to/size-an-exchanger.md
      - how-to/own-cost.md
      - how-to/fit-to-data.md
      - how-to/own-simulator.md
      - how-to/chance-of-failure.md
  - Writing a study:
      - study-file.md
      - units.md
      - data-files.md
      - formulas.md
      - fluids.md
  - Running it:
      - commands.md
      - python.md
      - results.md
      - assumptions.md
      - cluster.md
      - evaluations.md
  - Built-in models:
      - models/fuel.md
      - Steam heater: models/heater.md
      - models/exchangers.md
      - models/aeration.md
      - models/inputs.md
  - Your own models:
      - own-model.md
      - simulators.md
      - models/properties.md
      - models/correlations.md
  - Methods:
      - methods.md
      - search.md
      - bayesian.md
      - surrogates.md
      - rare-events.md
      - calibration.md
  - The project:
      - validation.md
      - benchmarks.md
      - upgrading.md
      - architecture.md
