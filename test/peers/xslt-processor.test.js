// Each case runs in Chromium with its own XSLT and in Chromium without, and must give the same.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { launch } from '../support/chromium.js';
import { serveFiles } from '../support/nginx.js';
import { trifold } from '../support/process.js';
import { open, openFor, ROOT, scratch, write } from '../support/site.js';
import { withoutChromium, withoutNginx } from '../support/tools.js';

const XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"';
const sheet = (body, top = '', version = '1.0') =>
  `<xsl:stylesheet version="${version}" ${XSL} xmlns:exsl="http://exslt.org/common" exclude-result-prefixes="exsl">${top}<xsl:template match="/">${body}</xsl:template></xsl:stylesheet>`;
const output = (settings) => `<xsl:output ${settings}/>`;
const values = (...selects) =>
  sheet(selects.map((select) => `<xsl:value-of select="${select}"/>|`).join(''), output('method="text"'));
const pictures = (numbers, ...all) =>
  values(...all.flatMap((picture) => numbers.map((number) => `format-number(${number}, '${picture}')`)));

const XML = `<r>${['b', 'A', 'a', 'B', 'Éa', '_x', ' z', '10', '9', 'a b', 'aa', ''].map((text) => `<i>${text}</i>`).join('')}<d>&lt;b&gt;bold&lt;/b&gt;</d></r>`;
const PAGE = `<html><head><title>é</title><meta name="a" content="b"/><style>a > b {}</style></head><body><ul><li><a href=" a b/é?c=d&amp;e">x</a></li><li>y<p>z</p></li></ul>
<div><p><b>1</b><i>2</i></p><pre><div/><div/></pre><br/><input checked="checked"/><section><h1/><hr/></section><!--c--></div><select><option>1</option><option>2</option></select></body></html>`;
const SORTED = (sort) =>
  sheet(
    `<xsl:for-each select="r/i"><xsl:sort ${sort}/>[<xsl:value-of select="."/>]</xsl:for-each>`,
    output('method="text"'),
  );
const TAGS =
  `a abbr address applet area article aside audio b base basefont bgsound blockquote br button caption center col colgroup dd del details dir div dl dt embed fieldset figure font footer form h3 header hr iframe img input ins
  keygen label legend li link main map menu nav noembed noframes noscript object ol optgroup option p param picture pre script section select source span style summary textarea track ul video wbr xmp`.split(
    /\s+/,
  );

const CASES = {
  'an HTML page': sheet(PAGE),
  'an HTML page that is not indented': sheet(PAGE, output('method="html" indent="no" encoding="ISO-8859-1"')),
  'a page with a charset of its own': sheet(
    '<html><head><meta http-equiv="Content-Type" content="text/html; charset=koi8-r"/></head><body/></html>',
  ),
  'every kind of element': sheet(
    `<div>${TAGS.map((tag) => `<span><${tag}/><b/></span>`).join('')}</div>`,
    output('method="html"'),
  ),
  ...Object.fromEntries(
    ['1.0', '3.2', '4.0', '4.01', '4.01strict', '4.0frame', '5', '5.0'].flatMap((version) => [
      [`HTML ${version}`, sheet('<html><body/></html>', output(`method="html" version="${version}"`))],
      [`version ${version} with no method`, sheet('<html><body/></html>', output(`version="${version}"`))],
    ]),
  ),
  'a DOCTYPE': sheet('<html><body/></html>', output('method="html" doctype-system="about:legacy-compat"')),
  'a table': sheet('<table><tr><td>1</td><td>2</td></tr><tr><td>3</td></tr></table>'),
  'rows with no table': sheet('<tr><td>1</td></tr><tr><td>2</td></tr>'),
  XML: sheet('<a xmlns:p="urn:p" p:b="1"><p:c/>text<?p q?></a>', output('method="xml"')),
  'XML with no method': sheet('<a><b/><b>&#160;</b></a>'),
  'indented XML': sheet(
    '<a><b><c/></b><d>e<f/></d></a>',
    output('method="xml" indent="yes" cdata-section-elements="d"'),
  ),
  XHTML: sheet(
    '<html xmlns="http://www.w3.org/1999/xhtml"><body><p><div/></p></body></html>',
    output('method="xml"'),
  ),
  text: sheet('a &lt; b\n<b>c</b>\n', output('method="text"')),
  'a script': sheet('<p><script>window.ran = 1 &lt; 2</script></p>', output('method="html"')),
  'unescaped text': sheet(
    '<xsl:variable name="v"><p><xsl:value-of select="r/d" disable-output-escaping="yes"/></p></xsl:variable><div><xsl:copy-of select="exsl:node-set($v)/p"/><xsl:apply-templates select="exsl:node-set($v)"/><xsl:value-of select="exsl:node-set($v)"/></div>',
  ),
  'an unknown instruction': sheet('<p>a<xsl:eval>1</xsl:eval>b</p>'),
  'an instruction of XSLT 2.0': sheet('<p>a<xsl:sequence select="1"/>b</p>', '', '2.0'),
  numbers: values(
    ...`1.1*3 100div(3) 0.1+0.2 1div(3) 19.99*3 1000000*1000000 2147483647 2147483646 1234567890.5 0.00001234 0.000001234 -0 1div(0) 0.07*100 5.5 number('1e3') number('-') number('.') number('+1') number('.5') round(-0.4) round(2.5) sum(r/i[8]|r/i[9])div(7)`
      .split(' ')
      .map((select) => select.replace('div', ' div ')),
    "system-property('xsl:vendor')",
  ),
  pictures: pictures(
    [0, '-0', 2.675, 1.45, 0.125, 2.5, -0.004, -1234567.891, 0.5, '1 div 0', 999.9999],
    '0.00',
    '0.0',
    '0',
    '#',
    '#.##',
    '.##',
    '#,##0.00',
    '000',
    '0#',
    '#.#0',
    '0.0%',
    '$0;($0)',
    '0;0',
    '0.',
    '00-00',
    '0.0E0',
  ),
  sorting: SORTED(''),
  'sorting by case and language': SORTED('case-order="lower-first" order="descending" lang="sv"'),
  'sorting by number': SORTED('data-type="number"'),
  'an include': sheet('<p><xsl:call-template name="included"/></p>', '<xsl:include href="data/part.xsl"/>'),
  'its own text as a document': values("count(document('')/*/*)"),
  'a missing document': sheet(`<p><xsl:value-of select="count(document('gone.xml'))"/></p>`),
  'no result': sheet(''),
  'a malformed expression': sheet('<xsl:value-of select="1 +"/>'),
  'an unknown function': sheet('<xsl:value-of select="nothing()"/>'),
  'a message that ends it': sheet('<p><xsl:message terminate="yes">stop</xsl:message></p>'),
  'endless recursion': sheet('<p><xsl:apply-templates select="."/></p>'),
  'no stylesheet': '<a/>',
};

const FILES = {
  'index.html':
    '<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="script-src \'self\' \'unsafe-inline\'"><title>Home</title><body>',
  'a.xml': XML,
  'data/b.xml': Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><b>é</b>', 'latin1'),
  'data/part.xsl': `<xsl:stylesheet version="1.0" ${XSL}><xsl:template name="included">in</xsl:template></xsl:stylesheet>`,
  ...Object.fromEntries(Object.values(CASES).map((text, n) => [`${n}.xsl`, text])),
};

/** In the browser. */
function helpers() {
  window.load = (url) => {
    const request = new XMLHttpRequest();
    request.open('GET', url, false);
    request.overrideMimeType('text/xml');
    request.send();
    return request.responseXML;
  };
  window.show = (node) =>
    node &&
    `${node.contentType ?? ''} ${node.compatMode ?? ''} ${new XMLSerializer()
      .serializeToString(node)
      .replace(/^<\?xml [^>]*>/, '')
      .replace(/<parsererror[^]*<\/parsererror>/, '<parsererror/>')}`;
  window.processorOf = (stylesheet) => {
    const processor = new XSLTProcessor();
    processor.importStylesheet(
      typeof stylesheet === 'string' ? new DOMParser().parseFromString(stylesheet, 'text/xml') : stylesheet,
    );
    return processor;
  };
}

describe('XSLTProcessor', { skip: withoutChromium() }, () => {
  const site = open(write(scratch(), FILES), { polyfill: true });
  let browsers, pages;
  before(async () => {
    const url = await site.listen();
    browsers = await Promise.all([launch({ xslt: true }), launch({ xslt: false })]);
    pages = await Promise.all(browsers.map((browser) => browser.newPage()));
    for (const page of pages) await page.goto(url).then(() => page.evaluate(helpers));
  });
  after(() => Promise.all([...browsers.map((browser) => browser.close()), site.close()]));

  async function agree(work, argument) {
    const [theirs, ours] = await Promise.all(pages.map((page) => page.evaluate(work, argument)));
    assert.deepEqual(ours, theirs);
    return ours;
  }

  it("leaves a browser's own alone, and stands in where there is none", async () => {
    const isNative = () => String(XSLTProcessor).includes('[native code]');
    assert.deepEqual(await Promise.all(pages.map((page) => page.evaluate(isNative))), [true, false]);
  });

  for (const [n, name] of Object.keys(CASES).entries()) {
    it(`gives what Chromium does for ${name}`, () =>
      agree((url) => {
        const [processor, xml] = [window.processorOf(window.load(url)), window.load('a.xml')];
        const owners = [document, document.implementation.createDocument(null, '')];
        const shown = [
          processor.transformToDocument(xml),
          ...owners.map((owner) => processor.transformToFragment(xml, owner)),
        ].map(window.show);
        window.ran = false;
        const fragment = processor.transformToFragment(xml, document);
        document.body.replaceChildren(fragment ?? '');
        return [...shown, window.ran];
      }, `${n}.xsl`));
  }

  it('keeps parameters as text, by their local names', async () => {
    const seen = await agree(
      (stylesheet) => {
        const [processor, xml] = [window.processorOf(stylesheet), window.load('a.xml')];
        const state = () => [
          processor.getParameter(null, 'a'),
          processor.transformToFragment(xml, document)?.textContent,
        ];
        const steps = [
          () => processor.setParameter('urn:x', 'a', `1 + "'`),
          () => processor.setParameter(null, 'a', 0),
          () => processor.setParameter('', 'a', false),
          () => processor.removeParameter(null, 'a'),
          () => processor.setParameter(null, 'a', null),
          () => processor.clearParameters(),
          () => processor.reset(),
        ];
        return steps.map((step) => (step(), state()));
      },
      sheet('<xsl:value-of select="concat($a, boolean($a))"/>', '<xsl:param name="a">none</xsl:param>'),
    );
    assert.deepEqual(seen[1], ['0', '0true']);
  });

  it('takes any node, with what a script has changed in it or in the stylesheet', async () => {
    const seen = await agree((text) => {
      const [stylesheet, xml] = [new DOMParser().parseFromString(text, 'text/xml'), window.load('a.xml')];
      const processor = window.processorOf(stylesheet.documentElement);
      xml.querySelector('d').append(xml.createElementNS('urn:n', 'n:e'), xml.createCDATASection('<'));
      const fragment = xml.createDocumentFragment();
      fragment.append(xml.createElement('f'));
      document.body.innerHTML = '<p class="a">b</p>';
      const nodes = [xml, xml.querySelector('d'), fragment, xml.querySelector('i').firstChild, document.body];
      const copies = nodes.map((node) => window.show(processor.transformToDocument(node)));
      stylesheet.querySelector('copy-of').setAttribute('select', '*/*[2]');
      return [...copies, window.show(processor.transformToDocument(xml))];
    }, sheet('<xsl:copy-of select="*"/>'));
    assert.match(seen.at(-1), /<i>A<\/i>$/);
  });

  it('throws a TypeError for what is no node', () =>
    agree(() => {
      const processor = new XSLTProcessor();
      const calls = [
        () => processor.importStylesheet('text'),
        () => processor.transformToDocument(null),
        () => processor.transformToFragment(document),
        () => processor.transformToDocument(document),
      ];
      return calls.map((call) => {
        try {
          return call();
        } catch (error) {
          return error.name;
        }
      });
    }));

  it("loads a document from the page's origin, and nothing from another", async (test) => {
    const other = openFor(test, write(scratch(), { 'a.xml': XML }), { accessLog: true });
    const stylesheet = sheet(
      `<p><xsl:value-of select="concat(document('data/b.xml'), count(document('${await other.listen()}/a.xml')))"/></p>`,
    );
    const count = await pages[1].evaluate(
      (text) => window.processorOf(text).transformToFragment(window.load('a.xml'), document).textContent,
      stylesheet,
    );
    assert.deepEqual([count, other.log.filter(({ method }) => method)], ['é0', []]);
  });

  const APP = {
    'docs/index.html': `<!DOCTYPE html><html><head><meta http-equiv="Content-Security-Policy" content="script-src 'self'"><base href="../"><script defer src="app.js"></script></head><body></body></html>`,
    'docs/made.xml': '<?xml-stylesheet type="text/xsl" href="../page.xsl"?><a/>',
    'page.xsl': sheet('<html><body><script src="../app.js"/></body></html>'),
    'list.xsl': sheet('<h1><xsl:value-of select="count(r/i)"/></h1>'),
    'a.xml': XML,
    'app.js': `const root = document.currentScript.src; (${helpers})();
      document.body.append(processorOf(load(new URL('list.xsl', root))).transformToFragment(load(new URL('a.xml', root)), document));`,
  };
  const WAYS = {
    'under a base path': async (test) => [
      `${await openFor(test, write(scratch(), APP), { polyfill: true, basePath: '/a/b' }).listen()}/a/b`,
      'xml',
    ],
    'in a built site': async (test) => {
      const out = scratch();
      const { status, err } = trifold(['build', write(scratch(), APP), '--out', out, '--polyfill', 'on']);
      assert.deepEqual([status, /xslt-processor/.test(err)], [0, false]);
      return [`${await serveFiles(test, out, '/a/b/')}/a/b`, 'html'];
    },
  };
  for (const [way, start] of Object.entries(WAYS)) {
    it(`comes first in found and made pages, ${way}`, { skip: withoutNginx() }, async (test) => {
      const [root, ending] = await start(test);
      const page = await browsers[1].newPage();
      for (const path of ['docs/index.html', `docs/made.${ending}`]) {
        await page.goto(`${root}/${path}`);
        assert.equal(await page.textContent('h1'), '12');
      }
    });
  }
});

it('is one small script with no WebAssembly and no eval', () => {
  const script = readFileSync(join(ROOT, 'dist/xslt-processor.js'), 'latin1');
  assert.ok(script.length <= 250_000);
  assert.doesNotMatch(script, /WebAssembly|\beval\(|\bFunction\(|\bimport\(|\brequire\(/);
});

it('is put into no file if it is turned off, and check then names the files that need it', async (test) => {
  const folder = write(scratch(), { 'index.html': '<title>a</title>', 'js/app.js': '\nnew XSLTProcessor()' });
  const { get } = openFor(test, folder, { polyfill: false });
  assert.equal((await get('/')).text, '<title>a</title>');
  assert.equal((await get('/-/xslt-processor.js')).status, 404);
  assert.match(
    trifold(['check', folder, '--polyfill', 'off']).out,
    /js\/app.js:2: warning: .*XSLTProcessor.*--polyfill on/,
  );
  assert.doesNotMatch(trifold(['check', folder]).out, /XSLTProcessor/);
});

it("keeps a page's mode, encoding and other bytes", async (test) => {
  const script = '<script src="./-/xslt-processor.js"></script>';
  const pages = [
    ['\ufeff<!-- <head> -->\n<!doctype html>|<p>é', 'utf8'],
    ['<HTML>\n<HEAD lang="x">|\n<script>é</script>', 'latin1'],
    ['\ufeff<!DOCTYPE html><html>|<body>é', 'utf16le'],
    ['|<title>a</title><head>', 'utf8'],
    ['<li>a fragment</li>', 'utf8'],
  ];
  const files = Object.fromEntries(
    pages.map(([text, encoding], n) => [`${n}.html`, Buffer.from(text.replace('|', ''), encoding)]),
  );
  const { get } = openFor(test, write(scratch(), files), { polyfill: true });
  for (const [n, [text, encoding]] of pages.entries())
    assert.equal((await get(`/${n}.html`)).bytes.toString(encoding), text.replace('|', script));
});
