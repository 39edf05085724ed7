"""The entry point of `orecodes` and of `python -m orecodes`."""

import signal


def main() -> None:
    # Nothing needs cleaning up during the imports, so Ctrl-C may simply end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from orecodes.cli import app

    app.main()


if __name__ == "__main__":
    main()
