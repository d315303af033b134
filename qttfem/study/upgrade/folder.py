"""The upgrade itself. Every step can be repeated, so an interrupted upgrade is finished by another."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from qttfem.errors import InputError
from qttfem.files import atomic
from qttfem.io.domains import load_domain, save_domain
from qttfem.study.digests import digest
from qttfem.study.records import earlier_record, write_record
from qttfem.study.upgrade.edits import Edits, is_unedited, released, text_of

KEPT = "before-upgrade"
PROFILE = "profiles/default/config.yaml"
DOMAIN_RULES = "workflow/rules/domains.smk"


def upgrade_folder(folder: Path, template: dict[str, Path]) -> list[str]:
    """`template` holds today's files by their names in the folder. Returns what the user should know."""
    rules = [
        name for name in released()["files"] if name.startswith("workflow/") and (folder / name).exists()
    ]
    is_old = "qttfem.workflow" not in text_of(folder / "Snakefile")
    notes = _update_files(folder, template)
    if is_old:
        _tie_records_to_domains(folder)
        notes += _carry_edits(folder, ["Snakefile", *rules], text_of(template["Snakefile"]))
    for name in rules:
        if is_old or is_unedited(folder / name, name):
            (folder / name).unlink()
    for emptied in ("workflow/rules", "workflow/schemas", "workflow"):
        with suppress(OSError):
            (folder / emptied).rmdir()
    return notes


def _update_files(folder: Path, template: dict[str, Path]) -> list[str]:
    """A file that the user edited, or deleted, stays so."""
    edited = []
    for name, file in template.items():
        target = folder / name
        if name == "Snakefile" or (not target.exists() and name in released()["files"]):
            continue
        if not target.exists() or is_unedited(target, name):
            _write(target, text_of(file))
        elif text_of(target) != text_of(file):
            edited.append(name)
    return [f"These have your edits, and stay as they are: {', '.join(edited)}."] if edited else []


def _carry_edits(folder: Path, names: list[str], snakefile: str) -> list[str]:
    """Write today's Snakefile, followed by what the user had added to the files `names`."""
    edited = [name for name in names if not is_unedited(folder / name, name)]
    edits, domain_edits = Edits(), Edits()
    for name in edited:
        (folder / KEPT / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, folder / KEPT / name)
        if name == "Snakefile" or name.endswith(".smk"):
            (domain_edits if name == DOMAIN_RULES else edits).add(text_of(folder / name))
    notes = [f"Your versions of {', '.join(edited)} are kept in {KEPT}/."] if edited else []
    if domain_edits.carried:  # They may make domains, which are looked for before the Snakefile's end.
        _write(folder / "config/domains/upgraded.smk", "\n\n\n".join(domain_edits.carried) + "\n")
        notes.append(f"What you added to {DOMAIN_RULES} is now in config/domains/upgraded.smk.")
    if edits.carried:
        notes.append("The rules and other statements that you added are now at the end of the Snakefile.")
    if left := edits.left + domain_edits.left:
        notes.append(f"The package now supplies these, without your changes: {', '.join(left)}.")
    if resources := edits.resources + domain_edits.resources:
        notes.append(_set_resources(folder / PROFILE, resources))
    _write(folder / "Snakefile", "\n\n\n".join([snakefile.rstrip(), *edits.carried]) + "\n")
    return notes


def _set_resources(profile: Path, resources: list[str]) -> str:
    text = text_of(profile) if profile.exists() else ""
    if "set-resources" in text:
        return f"To keep their memory and time, add to set-resources in {PROFILE}: {' '.join(resources)}."
    _write(profile, f"{text.rstrip()}\nset-resources:\n" + "".join(f"  - {item}\n" for item in resources))
    return f"The memory and time that you gave them are now set in {PROFILE}."


def _tie_records_to_domains(folder: Path) -> None:
    """Add what old records lack to outlive the absence of their solver: the hash of their domain."""
    for domain_file in folder.glob("results/*/domains/[!.]*.json"):
        with suppress(InputError), tempfile.TemporaryDirectory() as scratch:
            save_domain(load_domain(domain_file), as_built_today := Path(scratch, domain_file.name))
            for file in (domain_file.parents[1] / "work" / domain_file.stem).glob("*/[!.]*.json"):
                if (record := earlier_record(file)) and "domain" not in record:
                    write_record(record | {"domain": digest(as_built_today.read_bytes())}, file)


def _write(target: Path, text: str) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with atomic(target) as partial:
        partial.write_text(text, encoding="utf-8")
