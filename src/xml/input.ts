import { TrifoldError, type ErrorCode } from '../errors.js';
import type { FileContent, Files } from '../files/files.js';
import { EncodingError, toUtf8 } from './encoding.js';

export interface XmlInput extends FileContent {
  name: string;
  /** Where its DTD and entities come from. */
  files: Files;
  /** What to call a fault in it. */
  code: ErrorCode;
}

export function decoded(input: XmlInput, inherited?: string): Buffer {
  try {
    return toUtf8(input, inherited);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new TrifoldError({ code: input.code, cause: error.message, file: input.name, line: error.line });
  }
}
