// Extracts the words of items and of queries, for full-text search.
import { utf8SlicesOf } from '../../engine/platform.js';
import { ByteWriter } from '../../engine/xml/byte-writer.js';
import { SPACE } from '../../engine/xml/reader/bytes.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../engine/xml/tree.js';
import { fold } from '../values/fold.js';
import { createNamingTest } from '../pairs.js';
import type { Records } from '../records.js';

/** URLs are not indexed, or every item would match "jpg". */
const ADDRESS = /^(url|uri|href|src)$/i;
const IMAGE_EXTENSION = /\.(jpe?g|png|gif|webp|avif|svg)\b/i;
/** Punctuation, except between digits and except for signs such as those in C# and 50%. */
const PUNCTUATION = /(?<!\d)[^\P{P}#%@_]|[^\P{P}#%@_](?!\d)/gu;

const AMOUNT = /^(\D*)(\d{1,3}(?:[,.']\d{3})+(?!\d)|\d+)(?:[.,](\d+))?(\D*)$/;

export function splitQuery(query: string): string[] {
  const folded = fold(query);
  return [...new Set(folded.replace(PUNCTUATION, ' ').match(/\S+/g) ?? folded.match(/\S+/g))];
}

/** The ways in which a catalog may have written a word of a query. Pages format amounts: 1299.5 is shown as 1,299.50. */
export function listSpellings(word: string): string[] {
  const [, before = '', whole, fraction, after = ''] = AMOUNT.exec(word) ?? [];
  if (whole === undefined) return [word];
  const digits = before + whole.replace(/\D/g, '');
  if (fraction === undefined) return [...new Set([word, digits + after])];
  const spellings = ['.', ','].flatMap((mark) => {
    const unpadded = digits + mark + fraction.replace(/(?<=^\d)0$/, '');
    // The spelling without the trailing zero must match up to the end of the number, or 9.50 would find 9.55.
    return [
      digits + mark + fraction + after,
      ...(after ? [after] : [' ', '\0']).map((end) => unpadded + end),
    ];
  });
  return [...new Set([word, ...spellings])];
}

/** Returns a function that reads an item's searchable text. For the built-in view, that is the text a visitor sees. */
export function createTextReader(records: Records): (item: number) => string {
  const { reading } = records.legend;
  const readWritten = createRawTextReader(records);
  if (!reading) return (item) => readWritten(item);
  const { onlyLabelled, groups, titles, spreadsheetEpoch } = reading;
  const told = [...reading.meanings].flatMap(([field, { label, codes, refers, type, pair }]) => {
    if (onlyLabelled && pair) return `${field}/${pair.value}`;
    return (onlyLabelled && label) || codes || refers || type === 'language' ? field : [];
  });
  return (item) => {
    let text = onlyLabelled ? (titles.length ? records.titleOf(item) : '') : readWritten(item);
    if (!onlyLabelled && (spreadsheetEpoch !== undefined || /[<&]/.test(text)))
      text = readWritten(item, true);
    for (const field of [...told, ...groups]) text += ` ${records.textsOf(field, item).join(' ')}`;
    if (!IMAGE_EXTENSION.test(text)) return text;
    const words = text.split(/\s+/).filter((word) => !IMAGE_EXTENSION.test(word));
    return words.join(' ');
  };
}

/** Joins an item's texts and attribute values. With `isRead`, each is formatted as on the page, which is slower. */
function createRawTextReader(records: Records): (item: number, isRead?: boolean) => string {
  const { tree, isIgnored } = records;
  const isNaming = createNamingTest(tree, records.legend.naming);
  const isAddress = tree.names.map(({ local }) => ADDRESS.test(local));
  // Collect bytes and decode them once, because decoding each text separately would take most of the time.
  const text = new ByteWriter(0);
  return (item, isRead = false) => {
    text.length = 0;
    const meanings = isRead ? records.meaningsIn(item) : undefined;
    for (let node = item, end = tree.endOf(item); node < end; node += 1) {
      const kind = tree.kindOf(node);
      if (kind !== TEXT && (isNaming?.(node) || isIgnored(node))) {
        node = tree.endOf(node) - 1;
        continue;
      }
      const hasWords =
        kind === TEXT ? !tree.isSpace(node) : kind === ATTRIBUTE && !isAddress[tree.nameNumberOf(node)];
      const parent = tree.parentOf(node);
      const meaning = kind === TEXT && tree.endOf(parent) === node + 1 ? meanings?.get(parent) : undefined;
      if (hasWords && meanings)
        text.writeText(`${records.textAt(meaning ? { node: parent, meaning } : { node })} `);
      else if (hasWords) text.writeBytes(tree.text, tree.startOf(node), tree.startOf(node + 1));
      const parts = kind === ELEMENT || (kind === TEXT ? !hasWords : hasWords);
      if (parts && text.bytes[text.length - 1] !== SPACE) text.writeByte(SPACE);
    }
    return utf8SlicesOf(text.bytes)(0, text.length);
  };
}
