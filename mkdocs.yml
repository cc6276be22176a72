site_name: wca-certify
theme:
  name: readthedocs
  highlightjs: false
use_directory_urls: false
validation:
  omitted_files: warn
  anchors: warn
extra_css: [site.css]
nav:
  - index.md
  - Tutorials: [catalogue.md, tutorial.md]
  - Using it: [commands.md, recipes.md, batches.md, python.md, referees.md, pictures.md, formats.md, upgrading.md]
  - Reference: [reference.md, certificates.md]
  - The paper: [algorithm.md, results.md]
  - Inside: [engines.md, benchmarks.md, architecture.md]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            heading_level: 3
            show_source: false
            show_bases: false
            show_signature_annotations: true
            separate_signature: true
            filters: ["!^_"]
