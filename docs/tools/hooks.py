"""MkDocs hooks that let the same pages serve as a site and as plain Markdown in the checkout.

The README becomes the home page, and the files outside docs/ to which a page links are copied into the site.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_LOCAL_LINK = re.compile(r"\]\((?!\w+:)([^)#]+)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    readme = (root / "README.md").read_text(encoding="utf-8")
    outside = {link for link in _LOCAL_LINK.findall(readme) if not link.startswith("docs/")}
    for page in files.documentation_pages():
        links = _LOCAL_LINK.findall(page.content_string)
        outside |= {link.removeprefix("../") for link in links if link.startswith("../")}
    for path in sorted(outside):
        if (root / path).is_file():  # MkDocs reports a link to any other as broken.
            files.append(File.generated(config, path, abs_src_path=str(root / path)))
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return markdown.replace("](../", "](")
