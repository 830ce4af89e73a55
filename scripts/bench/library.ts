// The part of the benchmark that measures trifold/xslt beside other engines that a program can call.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { medians, millisecondsFor } from './measure.js';
import { geometricMean, ratioRow, row, type Parts } from './report.js';
import { WORKLOADS } from './workloads.js';

interface Engines {
  'trifold/xslt': { compile(xsl: string): { transform(xml: string): { text: string } } };
  'saxon-js': { transform(options: object, mode: 'sync'): { principalResult: string } };
  'xslt-processor': {
    Xslt: new () => { xsltProcess(xml: unknown, xsl: unknown): Promise<string> };
    XmlParser: new () => { xmlParse(text: string): unknown };
  };
}

const require = createRequire(import.meta.url);
const load = <Name extends keyof Engines>(name: Name): Engines[Name] => require(name) as Engines[Name];
const run = promisify(execFile);

const TURN_MS = 200;
const LONGEST_MS = 5000;
/** xsltproc parses and transforms each file that it is given, so its start is shared among this many. */
const FILES_AT_ONCE = 100;

const essenceOf = (xml: string): string => xml.replace(/<[?!][^>]*>|\s+/g, '');

/** The time of one transform, in a turn that repeats it. */
function timed(transform: () => unknown): () => Promise<number> {
  return async () => {
    const startedAt = performance.now();
    let count = 0;
    for (; performance.now() - startedAt < TURN_MS; count += 1) await transform();
    return (performance.now() - startedAt) / count;
  };
}

/** Only a process can be stopped, and on some workloads xslt-processor takes minutes. */
function endsInTime(stylesheet: string, file: string): Promise<boolean> {
  const code = `const { Xslt, XmlParser } = require('xslt-processor');
    const [xml, xsl] = process.argv.slice(1).map((name) => new XmlParser().xmlParse(fs.readFileSync(name, 'utf8')));
    new Xslt().xsltProcess(xml, xsl);`;
  return run(process.execPath, ['-e', code, file, stylesheet], { timeout: LONGEST_MS }).then(
    () => true,
    () => false,
  );
}

async function othersFor(
  stylesheet: string,
  file: string,
): Promise<Record<string, () => string | Promise<string>>> {
  // xslt-processor takes a DOCTYPE for the root element.
  const xml = readFileSync(file, 'utf8').replace(/<[?!][^>]*>\s*/g, '');
  writeFileSync(`${file}.bare`, xml);
  const { Xslt, XmlParser } = load('xslt-processor');
  const parsed = new XmlParser().xmlParse(readFileSync(stylesheet, 'utf8'));
  await run(process.execPath, [
    require.resolve('xslt3/xslt3.js'),
    `-xsl:${stylesheet}`,
    `-export:${stylesheet}.sef`,
    '-nogo',
  ]).catch(() => undefined);
  let compiled: unknown;
  return {
    ...((await endsInTime(stylesheet, `${file}.bare`)) && {
      '`xslt-processor`': () => new Xslt().xsltProcess(new XmlParser().xmlParse(xml), parsed),
    }),
    SaxonJS() {
      compiled ??= JSON.parse(readFileSync(`${stylesheet}.sef`, 'utf8'));
      return load('saxon-js').transform(
        { stylesheetInternal: compiled, sourceText: xml, destination: 'serialized' },
        'sync',
      ).principalResult;
    },
  };
}

export const LIBRARY_PARTS: Parts = {
  async library({ site }) {
    const ratios = new Map<string, number[]>();
    for (const name of WORKLOADS) {
      const [stylesheet, file] = [
        join(site, `stylesheets/workloads/${name}.xsl`),
        join(site, `catalogs/${name}.xml`),
      ];
      const xml = readFileSync(file, 'utf8');
      const sheet = load('trifold/xslt').compile(readFileSync(stylesheet, 'utf8'));
      const expected = essenceOf(sheet.transform(xml).text);
      const xsltproc = (count: number): Promise<{ stdout: string }> =>
        run('xsltproc', ['--novalid', stylesheet, ...Array<string>(count).fill(file)], {
          maxBuffer: Infinity,
        });
      assert.ok(essenceOf((await xsltproc(1)).stdout) === expected, `The results of ${name} differ`);

      const contestants: Record<string, () => Promise<number>> = {
        ours: timed(() => sheet.transform(xml)),
        xsltproc: async () => (await millisecondsFor(() => xsltproc(FILES_AT_ONCE))) / FILES_AT_ONCE,
      };
      // An engine that fails a workload, is stopped or gives another result, is left out of it.
      for (const [engine, transform] of Object.entries(await othersFor(stylesheet, file))) {
        const result = await Promise.resolve()
          .then(transform)
          .catch(() => '');
        if (essenceOf(result) === expected)
          contestants[engine] = () => timed(transform)().catch(() => Infinity);
      }
      const { ours = NaN, ...others } = await medians(contestants, 3, 1);
      for (const [engine, time] of Object.entries(others))
        if (Number.isFinite(time)) ratios.set(engine, [...(ratios.get(engine) ?? []), time / ours]);
    }
    for (const [engine, all] of ratios) {
      const target = { xsltproc: '> 1', '`xslt-processor`': '≥ 20' }[engine] ?? '';
      ratioRow(
        `\`trifold/xslt\`, geometric mean of ${all.length} workloads`,
        geometricMean(all),
        engine,
        target,
      );
      ratioRow('The worst of them', Math.min(...all), engine, engine === 'xsltproc' ? '≥ 1.5' : '');
    }
  },

  async import() {
    const running = (code: string) => (): Promise<number> =>
      millisecondsFor(() => run(process.execPath, ['-e', code]));
    const found = await medians({ ours: running("import('trifold/xslt')"), node: running('0') }, 15);
    row('Node with `trifold/xslt` loaded', found.ours, '`node -e 0`', found.node, 'ms', '≤ 2');
  },
};
