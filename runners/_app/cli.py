"""The `avostudy` command."""

import argparse
import contextlib
import gc
import json
import os
import re
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from runners._app.options import GROUPS, option_names, option_summary
from runners._settings.errors import InputError, RunError

_USAGE = """avostudy [STUDY.yaml] [key=value ...]      run a study
       avostudy -m [STUDY.yaml] key=a,b ...       sweep
       avostudy init [KIND | LOG_FILE]            write a study file to start from
       avostudy inspect FILE [key=value ...]      show what a file holds, with a picture
       avostudy help TOPIC                        explain a group, an option or a key
       avostudy report FOLDER                     rebuild a report from its folder
       avostudy export FOLDER [xlsx|csv]          copy a folder's tables for a spreadsheet
       avostudy schema                            print the JSON schema of study files"""
_EXAMPLES = """examples:
  avostudy inspect my_well.las       (then: avostudy init my_well.las)
  avostudy help model=laminated      (or: help wavelet, help model.porosity)
  avostudy model=laminated model.thickness_m=12 wavelet.frequency_hz=40
  avostudy -m model=isolated,laminated model.thickness_m=5,20,60
  avostudy my_study.yaml seed=3 hydra.run.dir=results
  avostudy model=well --cfg job      (every key of that choice, with its value)

exit status: 0 done, 2 bad input, 1 anything else"""


def command() -> int:
    """`main`, in a process of its own, whose libraries the garbage collector would walk for nothing."""
    gc.set_threshold(100_000, 20, 50)
    try:
        return main()
    finally:
        gc.freeze()


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_intermixed_args(arguments)
    try:
        _dispatch(options)
    except (InputError, RunError) as error:
        print(f"avostudy: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as interrupt:
        print("avostudy: interrupted.", *getattr(interrupt, "__notes__", ()), file=sys.stderr)
        return 1
    return 0


def _dispatch(options: argparse.Namespace) -> None:
    words = options.arguments
    if options.help or words[:1] == ["help"]:
        _help(words[words[:1] == ["help"] :])
    elif words[:1] == ["init"]:
        from runners._app.init import init_command

        init_command(words[1:])
    elif words[:1] == ["inspect"]:
        from runners._app.inspection.command import inspect_command

        inspect_command(words[1:])
    elif words[:1] == ["report"]:
        from runners._app.report import rebuild_report

        if len(words) != 2:
            raise InputError("give one run folder: avostudy report FOLDER")
        print(f"Report: {rebuild_report(words[1])}")
    elif words[:1] == ["export"]:
        _export(words[1:])
    elif words == ["schema"]:
        from runners._app.json_schema import study_file_schema

        print(json.dumps(study_file_schema(), indent=2))
    elif options.shell_completion:
        _complete(words)
    elif options.cfg or options.info or options.hydra_help:
        _show_config(options)
    else:
        from runners._app.launch import launch, raise_for_failed_jobs
        from runners._folder.manifest import read_manifest
        from runners._folder.summary import summary_text

        folder = launch(_with_config_flags(options), multirun=options.multirun, shown=True)
        print(summary_text(folder, read_manifest(folder)))
        raise_for_failed_jobs(folder)


def _export(words: list[str]) -> None:
    from runners._execution.progress import Progress
    from runners._folder.export import export_tables

    if not words or words[1:] not in ([], ["xlsx"], ["csv"]):
        raise InputError("give one run folder, and xlsx or csv: avostudy export FOLDER [xlsx|csv]")
    folder, form = (*words, "xlsx")[:2]
    print(f"Tables: {export_tables(Path(folder), form, Progress(shown=True))}")


def _help(words: list[str]) -> None:
    topics = [word for word in words if not word.lower().endswith((".yaml", ".yml")) or "=" in word]
    if not topics or topics[0] in ("report", "schema", "help"):
        parser = _parser()
        parser.epilog = f"{_option_list()}\n{_EXAMPLES}"
        parser.print_help()
        parser.exit()
    if topics[0] == "init":
        from runners._app.init import init_help

        print(init_help())
    elif topics[0] == "inspect":
        from runners._app.inspection.command import HELP

        print(HELP)
    else:
        from runners._app.key_help import help_text

        print(help_text(topics))


def _with_config_flags(options: argparse.Namespace) -> list[str]:
    """The arguments, with what Hydra's flags mean here: a folder of options, and a study file."""
    from runners._app.overrides import quoted

    words, folder = list(options.arguments), options.config_dir or options.config_path
    if folder:
        if not (path := Path(folder).expanduser().resolve()).is_dir():
            raise InputError(
                f"{folder} is not a folder; give one that holds options, such as model/NAME.yaml"
            )
        words.insert(0, f"hydra.searchpath=[{quoted(f'file://{path}')}]")
    if name := options.config_name:
        file = name if name.lower().endswith((".yaml", ".yml")) else f"{name}.yaml"
        words.insert(0, str(Path(folder or "", file)))
    return words


def _complete(words: list[str]) -> None:
    from runners._app.compose import ROOT_CONFIG, composer

    if len(words) != 1 or not re.fullmatch(r"(install|uninstall|query)=(bash|zsh|fish)", words[0]):
        raise InputError('give install=SHELL or uninstall=SHELL, as in: eval "$(avostudy -sc install=bash)"')
    # Hydra cannot parse a study file's name among the words typed so far.
    os.environ["COMP_LINE"] = re.sub(r"\s[^\s=]+\.ya?ml(?=\s)", "", os.environ.get("COMP_LINE", "avostudy "))
    # A line that is half typed may well make no sense, and then nothing is offered.
    with contextlib.suppress(InputError), composer([]) as session:
        session.hydra.shell_completion(ROOT_CONFIG, words)


def _show_config(options: argparse.Namespace) -> None:
    from runners._app.compose import ROOT_CONFIG, composer

    with composer(_with_config_flags(options)) as session:
        if options.hydra_help:
            session.hydra.hydra_help(ROOT_CONFIG, _parser(), argparse.Namespace(overrides=[]))
        elif options.cfg:
            # This refuses links that could not be resolved in any reasonable time.
            session.compose()
            session.hydra.show_cfg(
                ROOT_CONFIG, session.overrides, options.cfg, options.package, options.resolve
            )
        else:
            session.hydra.show_info(options.info, ROOT_CONFIG, session.overrides)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="avostudy",
        usage=_USAGE,
        description="Would I see gas in this bed, and what could fool me? A Hydra application.",
        add_help=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("arguments", nargs="*", help="a study file, and Hydra overrides")
    parser.add_argument(
        "-h", "--help", action="store_true", help="show this; after a group, an option or a key, explain that"
    )
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of listed values"
    )
    parser.add_argument(
        "-r", "--run", action="store_false", dest="multirun", help="run one job (the default)"
    )
    parser.add_argument("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config, and stop")
    parser.add_argument("-p", "--package", help="with --cfg, show only this section")
    parser.add_argument("--resolve", action="store_true", help="with --cfg, resolve interpolations")
    parser.add_argument(
        "-i",
        "--info",
        nargs="?",
        const="all",
        choices=["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"],
        help="show how Hydra composes the config",
    )
    parser.add_argument("-cd", "--config-dir", help="a folder of your own options, such as model/NAME.yaml")
    parser.add_argument("-cp", "--config-path", help="the same as --config-dir")
    parser.add_argument("-cn", "--config-name", help="a study file, in that folder if one is given")
    parser.add_argument(
        "-sc", "--shell-completion", action="store_true", help="with install=bash, print a completion script"
    )
    parser.add_argument("--hydra-help", action="store_true", help="show Hydra's own help")
    parser.add_argument("--version", action="version", version=f"avostudy {metadata.version('avostudy')}")
    return parser


def _option_list() -> str:
    blocks = []
    for group in sorted(GROUPS, key=lambda name: name not in ("study", "model", "experiment")):
        lines = [f"  {name:<19}{option_summary(group, name)}" for name in option_names(group)]
        blocks.append("\n".join([f"{group}=", *lines, ""]))
    return "\n".join(blocks)
