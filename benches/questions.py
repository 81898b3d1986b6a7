"""What the exact questions cost beside exact smoothing, on a ring of 14."""

from lib.measure import report, run_ctbn
from lib.scenarios import ring, write


def main() -> None:
    path = write("ring-14", ring(14))
    baseline = run_ctbn("smooth", path).seconds
    for command, *options in (["expect"], ["joint", "--variables", "x2,x3", "--time", "0.7", "--smooth"], ["long-run"]):
        seconds = run_ctbn(command, path, *options).seconds
        report(f"ring-14, {command}: {seconds:.3f} s, times as long as exact smoothing", seconds / baseline)


if __name__ == "__main__":
    main()
