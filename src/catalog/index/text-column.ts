import { largestThatWorks } from './largest.js';
import { asBuffer, sharedBytes } from '../../engine/platform.js';
import { ByteWriter } from '../../engine/xml/byte-writer.js';
import { shareNumbers, withBallast } from '../../engine/xml/shared-memory.js';

/** One string for each item, packed so that a native byte search can scan them all. */
export interface TextColumn {
  /** The rows in UTF-8, each between two NUL bytes. NUL is a safe separator because XML cannot contain it. */
  bytes: Uint8Array;
  /** The offset of the NUL before each row, and of the last one. */
  starts: Uint32Array;
}

export class ColumnWriter {
  private readonly bytes: ByteWriter;
  private readonly starts = [0];

  constructor(expectedBytes: number) {
    this.bytes = new ByteWriter(expectedBytes, sharedBytes);
    this.bytes.writeByte(0);
  }

  add(row: string): void {
    this.bytes.writeText(row);
    this.bytes.writeByte(0);
    this.starts.push(this.bytes.length - 1);
  }

  column(): TextColumn {
    return { bytes: withBallast(this.bytes.written()), starts: shareNumbers(this.starts) };
  }
}

export function toColumn(rows: string[]): TextColumn {
  const column = new ColumnWriter(16 * rows.length);
  for (const row of rows) column.add(row);
  return column.column();
}

export function rowAt({ bytes, starts }: TextColumn, row: number): string {
  return asBuffer(bytes).toString('utf8', (starts[row] ?? 0) + 1, starts[row + 1]);
}

export function findEqualRows(column: TextColumn, text: string): number[] {
  return rowsContaining(column, `\0${text}\0`);
}

export function rowsContaining({ bytes, starts }: TextColumn, text: string): number[] {
  const haystack = asBuffer(bytes);
  const needle = Buffer.from(text);
  const rows: number[] = [];
  for (let row = 0; row < starts.length - 1; row += 1) {
    const at = haystack.indexOf(needle, starts[row]);
    if (at < 0) break;
    row = largestThatWorks(row, starts.length - 2, (n) => ((starts[n] ?? 0) <= at ? n : undefined)) ?? row;
    rows.push(row);
  }
  return rows;
}

export function sizeOfColumn({ bytes, starts }: TextColumn): number {
  return bytes.byteLength + starts.byteLength;
}
