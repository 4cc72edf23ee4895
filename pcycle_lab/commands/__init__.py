"""One module for each command of ``pcycle-lab``. Each has ``main(arguments) -> exit code``."""
