# `make docs` builds the manual in site/. The site fetches nothing, so it has no web font and no repository link.
site_name: qttfem
use_directory_urls: false
exclude_docs: /tools/
hooks: [docs/tools/hooks.py]
extra_css: [site.css]

theme:
  name: material
  font: false
  palette: {primary: white}
  icon: {logo: material/grid}
  features: [navigation.sections, navigation.footer]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub gives, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - Learning:
      - install.md
      - tutorial.md
      - gallery.md
      - ideas.md
  - Solving:
      - problems.md
      - geometry.md
      - domains.md
      - usage.md
      - reference.md
  - Benchmarking:
      - performance.md
      - workflow.md
      - solvers.md
      - rivals.md
      - claims.md
      - results.md
  - How it works:
      - multilevel.md
      - data.md
      - method.md
      - departures.md
      - stable.md
      - error-bars.md
      - architecture.md
