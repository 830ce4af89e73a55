// The types of index.ts, for a program that loads it with require.
import type * as api from './index.js' with { 'resolution-mode': 'import' };

export declare const compile: typeof api.compile;
export declare const transform: typeof api.transform;
export declare const TrifoldError: typeof api.TrifoldError;
export type TrifoldError = api.TrifoldError;
export type {
  CompileOptions,
  Fault,
  Input,
  InputOptions,
  Output,
  Stylesheet,
  TransformOptions,
  TransformResult,
} from './index.js' with { 'resolution-mode': 'import' };
