// Loaded into one untimed run of each process, to learn its peak memory in KiB.
process.on("exit", () =>
  require("node:fs").writeFileSync(process.env.BENCH_PEAK_FILE, String(process.resourceUsage().maxRSS)),
);
