// Writes a page's JSON, CSV and Markdown files for a static build, with their links rewritten to built files.
import { buffer } from 'node:stream/consumers';
import { buildHtmlTree } from '../../devices/phone/convert/html-tree.js';
import { faultOf } from '../../engine/errors.js';
import { asBuffer } from '../../engine/platform.js';
import { convertToMarkdown } from '../../render/formats/markdown.js';
import type { Page } from '../../render/page.js';
import { Query } from '../../render/query.js';
import { readHtml } from '../../render/jobs/html-file.js';
import { askAsBrowser } from '../../server/ask.js';
import { planFor } from '../../server/handle.js';
import type { Plan } from '../../server/plan.js';
import { toDocument, type Source } from '../../sources/source.js';
import type { Site } from '../../server/site/site.js';
import type { FormatName } from '../../config/formats.js';
import { linkBetween } from './addresses.js';

interface FormatWriter {
  /** Reserves a file name for a query. Returns undefined if the name is taken. */
  nameFor(query: string): string | undefined;
  write(name: string, bytes: Uint8Array): void;
  /** Maps a link on the page to its built file. Returns undefined if the link needs no change. */
  linkFor(url: string): Promise<string | undefined>;
  relinked(html: Uint8Array): Promise<Uint8Array>;
}

interface JsonPage {
  next: string | null;
  items: { url: string | null }[];
}

/** Writes nothing if the source is not available in this format. */
export async function writeFormat(
  site: Site,
  source: Source,
  format: FormatName,
  writer: FormatWriter,
): Promise<void> {
  const ask = { ...askAsBrowser(''), format, overrides: { parameters: { Static: 'yes' } } };
  const plan = await planFor(site, ask, source).catch((error: unknown) => {
    if (!/^(not-found|forbidden)$/.test(faultOf(error).code)) throw error;
  });
  if (!plan) return;
  const isConverted = format === 'markdown' && !plan.choice.makesFormat;
  const page =
    isConverted && source.type !== 'html'
      ? await site.pages.getForQuery({ ...plan, format: undefined }, new Query(''))
      : undefined;
  const name = !page || page.mediaType.includes('html') ? writer.nameFor('') : undefined;
  if (name === undefined) return;
  if (plan.choice.makesFormat || format === 'csv')
    writer.write(name, await readPageBody(await site.pages.getForQuery(plan, new Query(''))));
  else if (format === 'json') await writeJsonPages(site, plan, name, writer);
  else {
    const html = page?.body ?? site.files().read(toDocument(plan.source).name)?.bytes ?? new Uint8Array();
    const { events } = readHtml({ bytes: await writer.relinked(html) });
    writer.write(name, convertToMarkdown(buildHtmlTree(events)).body);
  }
}

async function writeJsonPages(site: Site, plan: Plan, first: string, writer: FormatWriter): Promise<void> {
  for (let name: string | undefined = first, query = ''; name !== undefined;) {
    const { body } = await site.pages.getForQuery(plan, new Query(`?${query}`));
    const page = JSON.parse(asBuffer(body).toString()) as JsonPage;
    for (const item of page.items) item.url &&= (await writer.linkFor(item.url)) ?? item.url;
    query = /\bstart=\d+/.exec(page.next ?? '')?.[0] ?? '';
    const next: string | undefined = query ? writer.nameFor(query) : undefined;
    page.next = next === undefined ? null : linkBetween(name, next);
    writer.write(name, Buffer.from(`${JSON.stringify(page)}\n`));
    name = next;
  }
}

export async function readPageBody({ body, pieces }: Page): Promise<Uint8Array> {
  return pieces ? buffer(pieces()) : body;
}
