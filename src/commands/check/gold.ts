import { isUtf8 } from 'node:buffer';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import type { DeviceClass } from '../../config/model.js';
import { replaceFile } from '../../sources/files/replace.js';

/** From best to worst: the same as the gold file, no gold file, different, interrupted or timed out, and error. */
export const VERDICTS = ['PASS', 'AMBG', 'FAIL', 'INCP', 'ERRR'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Judgement {
  verdict: Verdict;
  detail?: string;
}

const PAGE_BREAK = Buffer.from('\n\f\n');
const LONGEST_DIFF = 60;

/** Gold files hold the expected output: per URL and device class, its pages separated by a line with a form feed. */
export class Gold {
  constructor(
    private readonly folder: string,
    private readonly update: boolean,
  ) {}

  judge(path: string, device: DeviceClass, pages: Uint8Array[], language?: string): Judgement {
    const stem = path.replace(/(^|\/)$/, '$1index');
    const file = join(this.folder, `${stem}.${language ? `lang-${language}.` : ''}${device}.gold`);
    const now = Buffer.concat(pages.flatMap((page, n) => (n ? [PAGE_BREAK, page] : [page])));
    const saved = existsSync(file) ? readFileSync(file) : undefined;
    // Git may have checked the file out with CRLF.
    if (saved && withLf(saved) === withLf(now)) return { verdict: 'PASS' };
    if (this.update) {
      mkdirSync(dirname(file), { recursive: true });
      replaceFile(file, now);
      return { verdict: 'PASS', detail: `saved as ${file}` };
    }
    return saved
      ? { verdict: 'FAIL', detail: formatDiff(file, saved, now) }
      : { verdict: 'AMBG', detail: `there is no ${file}; --update saves it` };
  }
}

function withLf(bytes: Buffer): string {
  return bytes.toString('latin1').replaceAll('\r\n', '\n');
}

/** A page is often one long line, so it is compared tag by tag. */
function formatDiff(file: string, saved: Buffer, now: Buffer): string {
  const lines = (bytes: Buffer): string =>
    `${bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1').replace(/>(?=<)|\r\n/g, (end) => (end === '>' ? '>\n' : '\n'))}\n`;
  const patch = createTwoFilesPatch(file, 'now', lines(saved), lines(now), undefined, undefined, {
    context: 2,
    maxEditLength: 2000,
  });
  const shown = patch?.trimEnd().split('\n').slice(1) ?? [`most of ${file} differs`];
  const omitted = shown.splice(LONGEST_DIFF);
  if (omitted.length) shown.push(`and ${omitted.length} more lines`);
  return shown.join('\n');
}
