"""`python -m mpe_report`."""

from mpe_report.cli import main

if __name__ == "__main__":
    main()
