import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { it } from 'node:test';
import { buildSync } from 'esbuild';
import { launch } from '../support/chromium.js';
import { xsl } from '../support/fixtures.js';
import { FILMS, NAMESPACES, QUERIES } from '../support/queries.js';
import { ROOT, scratch, write } from '../support/site.js';
import { withoutChromium, withoutFirefox } from '../support/tools.js';

const project = write(scratch(), { 'package.json': '{}' });
const run = (program, args, cwd = project) => execFileSync(program, args, { cwd, encoding: 'utf8' });
run('npm', [
  'install',
  '--offline',
  '--no-audit',
  '--no-fund',
  `./${run('npm', ['pack', '--silent', join(ROOT, 'dist/trifold-xslt')]).trim()}`,
]);
const INSTALLED = join(project, 'node_modules/trifold-xslt');

/** It needs each library that is bundled: a decoder, an encoder and a DOM. */
const USE = `
  const bytes = Uint8Array.from('<?xml version="1.0" encoding="Shift_JIS"?><a>\\x93\\xfa\\x84\\x45</a>', (c) => c.charCodeAt(0));
  const xsl = ${JSON.stringify(xsl('<xsl:output method="text" encoding="KOI8-R"/><xsl:template match="/"><xsl:value-of xmlns:my="urn:my" select="my:last(a)"/></xsl:template>'))};
  const result = transform(bytes, xsl, { functions: { 'urn:my': { last: ([a]) => a.textContent.slice(1) } } });
  const outcome = [result.text, result.bytes[0], select('string(a)', parse(bytes))].join();`;
const EXPECTED = 'Е,229,日Е';
const IMPORT = "import { parse, select, transform } from 'trifold-xslt';";
const bundle = (contents, options) =>
  buildSync({ stdin: { contents, resolveDir: project }, bundle: true, write: false, ...options })
    .outputFiles[0].text;

async function serve(test, files, onReport) {
  const server = createServer(({ url }, response) => {
    if (url.startsWith('/report?')) onReport(decodeURIComponent(url.split('?')[1]));
    const type = { html: 'text/html', js: 'text/javascript' }[url.split('.').at(-1)] ?? 'text/xml';
    response.writeHead(files[url] ? 200 : 404, { 'content-type': `${type}; charset=utf-8` }).end(files[url]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

it('installs alone, is small, and has the notices of what it bundles', () => {
  assert.deepEqual(
    readdirSync(join(project, 'node_modules')).filter((name) => name[0] !== '.'),
    ['trifold-xslt'],
  );
  assert.ok(
    readdirSync(INSTALLED, { recursive: true }).reduce(
      (size, name) => size + statSync(join(INSTALLED, name)).size,
      0,
    ) < 1_500_000,
  );
  for (const name of ['iconv-lite', '@xmldom/xmldom', '@exodus/bytes', 'character-entities'])
    assert.ok(readFileSync(join(INSTALLED, 'NOTICES'), 'utf8').includes(`\n${name}\n`), name);
  assert.match(run(join(project, 'node_modules/.bin/trifold-xslt'), ['--version']), /^trifold-xslt \d/);
});

it('works by import, by require, and in a bundle for Node away from node_modules', () => {
  const body = `${USE} console.log(outcome);`;
  write(project, {
    'a.mjs': IMPORT + body,
    'a.cjs': `const { parse, select, transform } = require('trifold-xslt');${body}`,
  });
  const away = write(scratch(), {
    'b.mjs': bundle(IMPORT + body, { platform: 'node', format: 'esm' }),
    'b.cjs': bundle(IMPORT + body, { platform: 'node' }),
  });
  for (const file of [
    join(project, 'a.mjs'),
    join(project, 'a.cjs'),
    join(away, 'b.mjs'),
    join(away, 'b.cjs'),
  ])
    assert.equal(run(process.execPath, [file]).trim(), EXPECTED, file);
});

it("has types that a user's file compiles with, however it resolves modules", () => {
  const code = `import { compile, parse, select, TrifoldError, type XmlNode } from 'trifold-xslt';
    const sheet = compile('', { functions: { 'urn:my': {
      names: (nodes) => (Array.isArray(nodes) ? nodes.map((node) => node.nodeName.toUpperCase()).join() : ''),
      twice: (n: number) => 2 * n,
      year: (date: Date, [first]: Element[]) => date.getFullYear() + first.tagName,
    } } });
    const result = sheet.transform(document, { params: { nodes: document.querySelectorAll('p'), root: parse('') } });
    document.body.append(result.toDom(document));
    new Response(result.bytes);
    const titles = select('//title', parse('')) as XmlNode[];
    // @ts-expect-error A parsed node cannot be changed.
    titles[0].textContent = '';
    export const messages = (error: unknown): string[] => (error instanceof TrifoldError ? error.messages : []);`;
  write(project, { 'user.ts': code, 'user.mts': code });
  for (const [module, resolution, ...files] of [
    ['commonjs', 'node10', 'user.ts'],
    ['nodenext', 'nodenext', 'user.ts', 'user.mts'],
    ['esnext', 'bundler', 'user.ts'],
  ])
    assert.equal(
      run(process.execPath, [
        join(ROOT, 'node_modules/typescript/bin/tsc'),
        '--strict',
        '--noEmit',
        '--target',
        'es2020',
        '--module',
        module,
        '--moduleResolution',
        resolution,
        ...files,
      ]),
      '',
    );
});

it(
  "works in a bundle for Chromium, and selects what Chromium's own XPath does",
  { skip: withoutChromium() },
  async (test) => {
    const script = bundle(`${IMPORT}${USE} Object.assign(window, { outcome, select, transform });`, {
      platform: 'browser',
    });
    const browser = await launch({ xslt: false });
    test.after(() => browser.close());
    const page = await browser.newPage();
    await page.goto(
      `${await serve(test, { '/a.html': '<p>Hi</p><script src="a.js"></script>', '/a.js': script })}/a.html`,
    );
    assert.equal(await page.evaluate('outcome'), EXPECTED);
    const differing = ({ xml, queries, namespaces }) => {
      const dom = new DOMParser().parseFromString(xml, 'text/xml');
      return queries.filter((query) => {
        const ours = window.select(query, dom, { namespaces });
        const theirs = dom.evaluate(
          query,
          dom,
          (prefix) => namespaces[prefix],
          Array.isArray(ours) ? XPathResult.ORDERED_NODE_SNAPSHOT_TYPE : XPathResult.ANY_TYPE,
        );
        if (!Array.isArray(ours)) return ours !== theirs[`${typeof ours}Value`];
        return (
          ours.length !== theirs.snapshotLength || ours.some((node, n) => node !== theirs.snapshotItem(n))
        );
      });
    };
    assert.deepEqual(
      await page.evaluate(differing, { xml: FILMS, queries: QUERIES, namespaces: NAMESPACES }),
      [],
    );
    const bold = xsl('<xsl:template match="/"><b><xsl:value-of select="//p"/></b></xsl:template>');
    const intoPage = (sheet) => {
      document.body.append(window.transform(document, sheet).toDom(document));
      return window.select('//b', document).map((node) => node instanceof HTMLElement && node.outerHTML);
    };
    assert.deepEqual(await page.evaluate(intoPage, bold), ['<b>Hi</b>']);
  },
);

const SELF_STYLED = {
  '/xslt-processor.js': readFileSync(join(INSTALLED, 'xslt-processor.js')),
  '/films.xml':
    '<?xml-stylesheet type="text/xsl" href="xsl/films.xsl"?><films><script xmlns="http://www.w3.org/1999/xhtml" src="xslt-processor.js"/><film>Ran</film><film>Amélie</film></films>',
  '/xsl/films.xsl': xsl(
    '<xsl:include href="item.xsl"/><xsl:template match="/"><html><head><title>Films</title></head><body><ul><xsl:apply-templates select="*/*"/></ul><script src="report.js"/></body></html></xsl:template>',
  ),
  '/xsl/item.xsl': xsl('<xsl:template match="*"><li><xsl:value-of select="."/></li></xsl:template>'),
  '/report.js': `fetch('/report?' + [document.title, document.body.innerText.trim().split(/\\s+/), String(XSLTProcessor).includes('[native code]')])`,
};

for (const [name, skip, visit] of [
  [
    'Chromium',
    withoutChromium(),
    async (test, url) => {
      const browser = await launch({ xslt: false });
      test.after(() => browser.close());
      await (await browser.newPage()).goto(url);
    },
  ],
  [
    'Firefox',
    withoutFirefox(),
    (test, url) => {
      // All but loopback goes to the test's own server, which is no proxy, so the browser reaches no other host.
      const preferences = {
        'dom.xslt.enabled': false,
        'network.proxy.type': 1,
        'network.proxy.failover_direct': false,
        'network.proxy.allow_bypass': false,
        'network.proxy.socks': '127.0.0.1',
        'network.proxy.socks_port': Number(new URL(url).port),
        'network.proxy.socks_remote_dns': true,
      };
      const profile = write(scratch(), {
        'user.js': Object.entries(preferences)
          .map(([key, value]) => `user_pref("${key}", ${JSON.stringify(value)});`)
          .join('\n'),
      });
      const firefox = spawn('firefox-esr', ['--headless', '--no-remote', '--profile', profile, url], {
        stdio: 'ignore',
        env: { ...process.env, HOME: profile },
      });
      test.after(() => firefox.kill() && once(firefox, 'exit'));
    },
  ],
])
  it(
    `applies a document's own instruction in ${name} without XSLT`,
    { skip, timeout: 90_000 },
    async (test) => {
      const report = await new Promise((resolve, reject) =>
        serve(test, SELF_STYLED, resolve)
          .then((url) => visit(test, `${url}/films.xml`))
          .catch(reject),
      );
      assert.equal(report, 'Films,Ran,Amélie,false');
    },
  );

it('passes nodes to an extension function in a Web Worker', { skip: withoutChromium() }, async (test) => {
  const sheet = `<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my"><xsl:value-of select="my:last(//b)/@n"/></p>`;
  const script = bundle(
    `${IMPORT} const functions = { 'urn:my': { last: (nodes) => nodes.filter((node) => node.textContent === 'two') } };
    postMessage(transform('<a><b n="1">one</b><b n="2">two</b></a>', '${sheet}', { functions }).text);`,
    { platform: 'browser' },
  );
  const browser = await launch({ xslt: false });
  test.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${await serve(test, { '/a.html': '<p>Hi</p>', '/a.js': script })}/a.html`);
  const answer = await page.evaluate(`new Promise((resolve) =>
    Object.assign(new Worker('a.js'), { onmessage: ({ data }) => resolve(data), onerror: ({ message }) => resolve(message) }))`);
  assert.match(answer, />2<\/p>/);
});
