"""Speed, memory and quality, measured beside other programs. See docs/benchmarks.md."""
