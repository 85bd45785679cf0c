site_name: aafms
site_description: In-season salmon run forecasts, stress tests and fishing-period plans
strict: true
use_directory_urls: false # so that the site also reads from a folder
validation: { omitted_files: warn, anchors: warn }
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: { show_root_heading: true, show_source: false, show_bases: false }
nav:
  - index.md
  - Tutorials: [tutorials/morning.md, tutorials/own-river.md]
  - How to:
      - how-to/app.md
      - how-to/importing.md
      - how-to/forecast.md
      - how-to/planning.md
      - how-to/replay.md
      - how-to/stress.md
      - how-to/scenarios.md
      - how-to/timing.md
      - how-to/cohort.md
      - how-to/pages.md
  - Method:
      - method/filter.md
      - method/accuracy.md
      - method/mundy.md
      - method/policies.md
      - method/world.md
      - method/speed.md
  - Reference:
      - reference/glossary.md
      - reference/formats.md
      - reference/rules.md
      - reference/data.md
      - reference/api.md
      - architecture.md
