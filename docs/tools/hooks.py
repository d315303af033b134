"""MkDocs hooks that let the same pages serve as a site and as plain Markdown in the checkout.

The README becomes the home page, and the files outside docs/ to which a page links are copied into the site.
Powers and indices, which the pages write as 2^d and z_k, are raised and lowered.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_LOCAL_LINK = re.compile(r"\]\((?!\w+:)([^)#]+)")
_NOT_PROSE = re.compile(r"(<code\b.*?</code>|<[^>]*>)", re.DOTALL)
_POWER = re.compile(r"(?<=[\w)])\^(−?(?:\d+(?:\.\d+)?|[^\W\d]\b)|\([^()]*\))")
_INDEX = re.compile(r"(?<=\b[^\W\d])_([a-z]{1,2})(?![a-z])")
_QUANTITY = re.compile(r"\b\d[\d.,]*(?:e-\d+| (?:s|min|MB))\b")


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


def on_page_content(html: str, **_: object) -> str:
    parts = _NOT_PROSE.split(html)
    parts[::2] = map(_typeset, parts[::2])
    return "".join(parts)


def _typeset(prose: str) -> str:
    prose = _POWER.sub(r"<sup>\1</sup>", prose)
    prose = _INDEX.sub(r"<sub>\1</sub>", prose)
    return _QUANTITY.sub(r'<span class="quantity">\g<0></span>', prose)
