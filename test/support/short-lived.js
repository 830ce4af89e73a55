// Loaded before the tests, and before the commands that they run. Little of their code runs for long, so
// V8's eager optimising and its helper threads would cost more than they save, on cores that other tests need.
import { setFlagsFromString } from 'node:v8';

// Later versions have other flags, and a cheaper first optimiser.
if (process.versions.node.startsWith('20.'))
  setFlagsFromString(
    '--interrupt-budget=1000000 --wasm-tiering-budget=200000000 --no-parallel-scavenge --semi-space-growth-factor=16',
  );
