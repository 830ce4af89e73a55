// The parts of the benchmark that measure XPath and the command of trifold-xslt.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DOMParser } from '@xmldom/xmldom';
import { medians, millisecondsFor } from './measure.js';
import { geometricMean, ratioRow, row, type Parts } from './report.js';

interface XPath {
  select: (expression: string, node: unknown) => unknown;
}

const require = createRequire(import.meta.url);
const run = promisify(execFile);

const QUERIES = [
  '//title',
  'count(//*)',
  '/*/*[last()]/title',
  "//*[contains(title, 'a')]/title",
  'string(/*/*[7]/title)',
];
const TURN_MS = 200;
const DOCUMENTS = 2000;
const COMMAND = join(process.cwd(), 'dist/trifold-xslt/command.js');
const CHUNK_XSL = '/usr/share/xml/docbook/stylesheet/docbook-xsl/html/chunk.xsl';

/** Nine chapters of six sections. A first section shares its chapter's page, so with the title page there are 55. */
function makeManual(): string {
  const paragraph = (target: string): string =>
    `<para>Run <command>pond</command> with <option>--depth</option>, and <emphasis>then</emphasis> read <xref linkend="${target}"/>. ${'The water settles within an hour. '.repeat(8)}</para>`;
  const list = `<itemizedlist>${'<listitem><para>A <filename>frog.conf</filename> file</para></listitem>'.repeat(4)}</itemizedlist>`;
  const table = `<table><title>Sizes</title><tgroup cols="3"><tbody>${`<row>${'<entry>12</entry>'.repeat(3)}</row>`.repeat(5)}</tbody></tgroup></table>`;
  const chapters = Array.from({ length: 9 }, (_, chapter) => {
    const sections = Array.from({ length: 6 }, (__, n) => {
      const text = paragraph(`s${(chapter + 1) % 9}-${n}`).repeat(3);
      const part = `<section><title>Details</title>${text}<programlisting>pond --fill</programlisting></section>`;
      return `<section id="s${chapter}-${n}"><title>Step ${n}</title>${text}${list}${table}${part}</section>`;
    });
    return `<chapter id="c${chapter}"><title>Pond ${chapter}</title>${sections.join('')}</chapter>`;
  });
  return `<book id="manual"><title>Ponds</title>${chapters.join('')}</book>`;
}

export const PACKAGE_PARTS: Parts = {
  async select({ site }) {
    const xml = readFileSync(join(site, 'catalogs/compact.xml'), 'utf8');
    const [ours, theirs] = [
      require('trifold/xslt') as XPath & { parse(xml: string): unknown },
      require('xpath') as XPath,
    ];
    const [parsed, dom] = [ours.parse(xml), new DOMParser().parseFromString(xml, 'text/xml')];
    const essenceOf = (found: unknown): unknown =>
      Array.isArray(found) ? (found as { textContent: string }[]).map((node) => node.textContent) : found;
    const ratios: number[] = [];
    for (const query of QUERIES) {
      assert.deepEqual(essenceOf(ours.select(query, parsed)), essenceOf(theirs.select(query, dom)));
      const timed =
        ({ select }: XPath, node: unknown) =>
        (): Promise<number> => {
          const startedAt = performance.now();
          let count = 0;
          for (; performance.now() - startedAt < TURN_MS; count += 1) select(query, node);
          return Promise.resolve((performance.now() - startedAt) / count);
        };
      const found = await medians({ ours: timed(ours, parsed), theirs: timed(theirs, dom) }, 3, 1);
      ratios.push(found.theirs / found.ours);
    }
    ratioRow(
      `\`select\` on 30 KB, geometric mean of ${ratios.length} queries`,
      geometricMean(ratios),
      '`xpath` on xmldom',
      '≥ 10',
    );
    ratioRow('The worst of them', Math.min(...ratios), '`xpath` on xmldom', '');
  },

  async command({ site }) {
    const [cwd, xml] = [join(site, 'many'), readFileSync(join(site, 'catalogs/compact.xml'), 'utf8')];
    mkdirSync(cwd);
    const names = Array.from({ length: DOCUMENTS }, (_, n) => `${n}.xml`);
    for (const name of names) writeFileSync(join(cwd, name), xml.replace('<title>', `<title>${name}`));
    const args = ['--novalid', join(site, 'stylesheets/compact.xsl'), ...names];
    const outputs = new Set<string>();
    const timed =
      (program: string, ...first: string[]) =>
      (): Promise<number> =>
        millisecondsFor(async () =>
          outputs.add((await run(program, [...first, ...args], { cwd, maxBuffer: Infinity })).stdout),
        );
    const found = await medians(
      {
        ours: timed(process.execPath, COMMAND),
        theirs: timed('xsltproc'),
        oursOnOne: timed('taskset', '-c', '0', process.execPath, COMMAND),
        theirsOnOne: timed('taskset', '-c', '0', 'xsltproc'),
      },
      5,
      0,
    );
    assert.equal(outputs.size, 1, 'The outputs differ');
    row('`trifold-xslt`, 2,000 documents of 30 KB', found.ours, 'xsltproc', found.theirs, 'ms', '< 1');
    row('The same, on one core', found.oursOnOne, 'xsltproc', found.theirsOnOne, 'ms', '≤ 0.9');
  },

  async docbook({ site }) {
    writeFileSync(join(site, 'manual.xml'), makeManual());
    const options = { cwd: site, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } };
    const timed =
      (out: string, program: string, ...first: string[]) =>
      (): Promise<number> =>
        millisecondsFor(() => run(program, [...first, '-o', out, CHUNK_XSL, 'manual.xml'], options));
    const found = await medians(
      { ours: timed('ours/', process.execPath, COMMAND), theirs: timed('theirs/', 'xsltproc') },
      7,
      1,
    );
    const pages = readdirSync(join(site, 'ours')).sort();
    assert.deepEqual(pages, readdirSync(join(site, 'theirs')).sort());
    const work = `\`trifold-xslt\`, a DocBook manual of ${pages.length} pages`;
    row(work, found.ours, 'xsltproc', found.theirs, 'ms', '≤ 1');
  },
};
