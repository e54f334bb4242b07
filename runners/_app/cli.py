"""The `avostudy` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from importlib import metadata

from runners._app.options import GROUPS, option_names, option_summary
from runners._settings.errors import InputError, RunError

_USAGE = """avostudy [STUDY.yaml] [key=value ...]      run a study
       avostudy -m [STUDY.yaml] key=a,b ...       sweep
       avostudy report FOLDER                     rebuild a report from its folder
       avostudy schema                            print the JSON schema of study files"""
_EXAMPLES = """examples:
  avostudy model=laminated model.thickness_m=12 wavelet.frequency_hz=40
  avostudy -m model=isolated,laminated model.thickness_m=5,20,60
  avostudy my_study.yaml seed=3 hydra.run.dir=results
  avostudy model=well --cfg job      (every key of that choice, with its value)

exit status: 0 done, 2 bad input, 1 anything else"""


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_intermixed_args(arguments)
    try:
        _dispatch(options)
    except (InputError, RunError) as error:
        print(f"avostudy: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("avostudy: interrupted. Run again in the same folder to resume.", file=sys.stderr)
        return 1
    return 0


def _dispatch(options: argparse.Namespace) -> None:
    words = options.arguments
    if words[:1] == ["report"]:
        from runners._app.report import rebuild_report

        if len(words) != 2:
            raise InputError("give one run folder: avostudy report FOLDER")
        print(f"Report: {rebuild_report(words[1])}")
    elif words == ["schema"]:
        from runners._app.json_schema import study_file_schema

        print(json.dumps(study_file_schema(), indent=2))
    elif options.cfg or options.info:
        _show_config(options)
    else:
        from runners._app.launch import launch, raise_for_failed_jobs
        from runners._folder.manifest import read_manifest
        from runners._folder.summary import summary_text

        folder = launch(words, multirun=options.multirun, shown=True)
        print(summary_text(folder, read_manifest(folder)))
        raise_for_failed_jobs(folder)


def _show_config(options: argparse.Namespace) -> None:
    from runners._app.compose import ROOT_CONFIG, composer

    with composer(options.arguments) as session:
        if options.cfg:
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
        epilog=f"{_option_list()}\n{_EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("arguments", nargs="*", help="a study file, and Hydra overrides")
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
    parser.add_argument("--version", action="version", version=f"avostudy {metadata.version('avostudy')}")
    return parser


def _option_list() -> str:
    blocks = []
    for group in sorted(GROUPS, key=lambda name: name not in ("study", "model", "experiment")):
        lines = [f"  {name:<19}{option_summary(group, name)}" for name in option_names(group)]
        blocks.append("\n".join([f"{group}=", *lines, ""]))
    return "\n".join(blocks)
