"""Where `aafms` and `python -m aafms` start. Ctrl-C at any moment ends them with one line."""

import gc
import signal
import sys

INTERRUPTED = 130  # the shell's exit code for Ctrl-C


def main() -> None:
    """Run the program in a process of its own."""
    gc.set_threshold(100_000)  # loading the libraries would otherwise collect hundreds of times
    heard = []

    def interrupt(*_: object) -> None:
        heard.append(True)
        if not isinstance(sys.exception(), KeyboardInterrupt | SystemExit):  # not tidying up yet
            raise KeyboardInterrupt

    try:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, interrupt)
        from aafms.cli import app

        app.main()
    except (KeyboardInterrupt, Exception):
        if not heard:  # a library that is interrupted as it loads may raise something else
            raise
        print("Interrupted.", file=sys.stderr)
        sys.exit(INTERRUPTED)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        gc.freeze()  # the process is ending, so there is no need to look for garbage


if __name__ == "__main__":
    main()
