site_name: phasedoc
site_description: Polyphase transformations and line models, derived, computed and checked.
site_url: !ENV [SITE_URL, ""]
copyright: MIT licence. Copy the code freely.

theme:
  name: material
  font: false
  icon:
    logo: material/sine-wave
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.sections
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      toggle: { icon: material/weather-night, name: Switch to dark mode }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      toggle: { icon: material/weather-sunny, name: Switch to light mode }

hooks: [docs/_hook/hook.py]
exclude_docs: _hook/
watch: [phasedoc]

plugins:
  - search:
      separator: '[\s\-–,:;()\[\]]+'
  - mkdocs-jupyter:
      include: ["*.md"]
      cache: false # its key ignores the library; the hook keeps a cache that does not
  - mkdocstrings:
      custom_templates: docs/_hook/templates
      handlers:
        python:
          paths: [.]
          options:
            members_order: source
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_symbol_type_toc: false
            docstring_section_style: list
            show_signature_annotations: true
            extensions: [sitebuild.api]

validation:
  anchors: warn
  absolute_links: warn
  omitted_files: warn
  unrecognized_links: warn

markdown_extensions:
  - admonition
  - attr_list
  - md_in_html
  - tables
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.details
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences

extra_css: [assets/site.css, assets/formulas.css]
extra_javascript:
  - assets/site.js
  - assets/mathjax/tex-chtml.js

nav:
  - Start:
      - Home: index.md
      - start/playground.md
      - start/frames.md
      - start/which-frame.md
      - start/notation.md
  - The papers:
      - Lecture notes:
          - papers/lecture-notes/index.md
          - Balanced impedances: papers/lecture-notes/transformations.md
          - Symmetrical and Clarke components: papers/lecture-notes/components.md
          - Harmonics: papers/lecture-notes/harmonics.md
      - Vágó and Iványi 1967:
          - papers/vago-ivanyi/index.md
          - Eigenvalues and projectors: papers/vago-ivanyi/projectors.md
          - The double root: papers/vago-ivanyi/double-root.md
          - Cyclic matrices: papers/vago-ivanyi/cyclic.md
      - Alford 1956:
          - papers/alford/index.md
          - Congruence, three wires: papers/alford/congruent.md
          - The flat-spaced line: papers/alford/flat-line.md
          - Congruence, four wires: papers/alford/four-wires.md
          - Similarity against congruence: papers/alford/similarity.md
      - Ku 1952:
          - papers/ku/index.md
          - Power invariance: papers/ku/group.md
          - Rotating frames: papers/ku/rotating.md
          - The four shunt faults: papers/ku/shunt-faults.md
          - Connection tensors: papers/ku/connection-tensors.md
          - Line-to-line fault in 0αβ: papers/ku/line-to-line-clarke.md
          - Faults under load: papers/ku/faults-under-load.md
          - Three faults in three frames: papers/ku/three-frames.md
          - Open conductors: papers/ku/open-conductors.md
          - Faults on an untransposed line: papers/ku/untransposed-line.md
      - Vágó 1971:
          - papers/vago/index.md
          - From a tower to Z and Y: papers/vago/line-constants.md
          - Earth return and skin effect: papers/vago/earth-return.md
          - The line equations: papers/vago/line-equations.md
          - Voltage profiles: papers/vago/voltage-profiles.md
          - Modes against frequency: papers/vago/sweep.md
          - Transposition: papers/vago/transposition.md
          - Modes in closed form: papers/vago/modes.md
          - Symmetrical circuits: papers/vago/symmetrical.md
  - Beyond the papers:
      - Cables:
          - From the layers to Z and Y: beyond/cable-constants.md
          - Bonding the sheaths: beyond/cable-bonding.md
          - Coaxial, intersheath and earth modes: beyond/cable-modes.md
      - Transients:
          - Waves in time: beyond/waves-in-time.md
          - Energising a line: beyond/energising.md
  - How to:
      - My own line in ten lines: how-to/own-line.md
      - Export a line: how-to/export.md
      - Do a fault study: how-to/fault-study.md
      - Follow the sequences through a transformer: how-to/transformers.md
      - Read a COMTRADE record: how-to/comtrade.md
  - Reference:
      - Formula sheet: reference/formulas.md
      - reference/code.md
      - Conventions of other tools: reference/conventions.md
      - reference/equations.md
      - reference/errata.md
      - Validation: reference/validation.md
      - reference/performance.md
      - reference/bibliography.md
      - reference/contributing.md
      - API:
          - reference/api/frame.md
          - reference/api/transforms.md
          - reference/api/diagonalize.md
          - reference/api/signals.md
          - reference/api/networks.md
          - reference/api/lines.md
          - reference/api/interop.md
          - reference/api/display.md
          - reference/api/plot.md
