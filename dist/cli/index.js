#!/usr/bin/env node
require("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
require("node:module").enableCompileCache?.();
require("./main.js");
