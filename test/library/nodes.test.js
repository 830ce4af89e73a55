import assert from 'node:assert/strict';
import { it } from 'node:test';
import { DOMParser, XMLSerializer } from '@xmldom/xmldom';
import { JSDOM } from 'jsdom';
import { compile, compileAsync, parse, select, transform, transformAsync, TrifoldError } from 'trifold/xslt';
import xpath from 'xpath';
import { textXsl, xsl } from '../support/fixtures.js';
import { FILMS, NAMESPACES, QUERIES } from '../support/queries.js';

const DOMS = {
  xmldom: (xml) => new DOMParser().parseFromString(xml, 'text/xml'),
  jsdom: (xml) => new JSDOM(xml, { contentType: 'text/xml' }).window.document,
};
const withMy = (text) => text.replace('<xsl:stylesheet ', '$&xmlns:my="urn:my" ');

it("selects what the xpath package does: a DOM's own nodes, and their like in a parsed document", () => {
  const [dom, parsed] = [DOMS.xmldom(FILMS), parse(FILMS)];
  const essence = (found) =>
    Array.isArray(found)
      ? found.map(({ nodeType, nodeName, nodeValue, textContent }) => [
          nodeType,
          nodeName,
          nodeValue ?? textContent,
        ])
      : found;
  for (const query of QUERIES) {
    const [expected, found] = [
      xpath.useNamespaces(NAMESPACES)(query, dom),
      select(query, dom, { namespaces: NAMESPACES }),
    ];
    if (Array.isArray(expected))
      assert.deepEqual(
        found.map((node) => expected.indexOf(node)),
        [...expected.keys()],
        query,
      );
    else assert.equal(found, expected, query);
    assert.deepEqual(essence(select(query, parsed, { namespaces: NAMESPACES })), essence(expected), query);
  }
});

for (const [name, domOf] of Object.entries(DOMS)) {
  it(`answers for ${name} as it is now, from any of its nodes`, async () => {
    const dom = domOf('<?xml version="1.0"?>\n<a n="1">x<![CDATA[y]]><b/></a>');
    const [root, count] = [
      dom.documentElement,
      () => select('concat(count(/node()), count(//b), /a/@n, /a/text())', dom),
    ];
    assert.equal(count(), '111xy');
    root.appendChild(dom.createElementNS('urn:c', 'c:c')).appendChild(dom.createElement('b'));
    assert.equal(count(), '121xy');
    root.firstChild.data = 'z';
    root.setAttribute('n', '2');
    await Promise.resolve();
    assert.equal(count(), '122zy');
    assert.equal(select('..', root.getAttributeNode('n'))[0], root);
    assert.equal(
      select('$given/..', dom, { variables: { given: root.lastChild.childNodes } })[0],
      root.lastChild,
    );
  });

  it(`takes ${name}'s nodes as document, stylesheet and parameter, and gives a fragment`, () => {
    const dom = domOf(FILMS);
    const sheet = xsl(
      '<xsl:param name="chosen"/><xsl:template match="/"><p n="{count($chosen | //film)}"><xsl:value-of select="$chosen/../@year"/><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></p></xsl:template>',
    );
    const fragment = transform(dom, domOf(sheet), { params: { chosen: select('(//title)[2]', dom) } }).toDom(
      dom,
    );
    assert.equal(fragment.ownerDocument, dom);
    assert.equal(
      new XMLSerializer().serializeToString(DOMS.xmldom(String(parse(fragment)))),
      '<p n="4">1985<b/></p>',
    );
    assert.equal(transform(select('//film[2]', dom)[0], textXsl('/film/@year')).text, '1985');
  });
}

it('reads a DOM that can be watched only once', () => {
  const dom = DOMS.jsdom(FILMS);
  let reads = 0;
  const { firstChild } = dom.documentElement;
  Object.defineProperty(dom.documentElement, 'firstChild', { get: () => ((reads += 1), firstChild) });
  for (const query of ['//film', '//title', 'count(//*)']) select(query, dom);
  assert.equal(reads, 1);
});

it('keeps parsed documents apart, also when a function queries one in the middle of a transform', () => {
  const [films, other] = [parse(FILMS), parse('<a><b>other</b></a>')];
  const functions = { 'urn:my': { ask: () => select('string(//b)', other) } };
  const sheet = compile(withMy(textXsl('concat(my:ask(), count(//film))')), { functions });
  for (let round = 0; round < 2; round += 1) {
    assert.equal(sheet.transform(films).text, 'other3');
    assert.equal(select('string(/)', other), 'other');
  }
  assert.equal(select('//film', films)[0], select('//title', films)[0].parentNode);
});

it("takes a parameter's name with a namespace", () => {
  const sheet = compile(
    withMy(textXsl('concat($my:n, $n)', '<xsl:param name="my:n"/><xsl:param name="n"/>')),
  );
  for (const name of ['my:n', '{urn:my}n']) {
    const { text, warnings } = sheet.transform('<a/>', { params: { [name]: 1, n: 2 } });
    assert.deepEqual([text, warnings], ['12', []]);
  }
});

it('names what is wrong with an expression', () => {
  for (const [query, cause] of [
    ['//a[', /not XPath 1.0/],
    ['$gone', /\$gone/],
    ['p:a', /prefix.*p/],
    ['upper-case(.)', /no function upper-case/],
    ['1/a', /node-set/],
  ])
    assert.throws(
      () => select(query, '<a/>'),
      (error) => error instanceof TrifoldError && cause.test(error.message),
      query,
    );
});

it('waits for includes, DTDs and documents, and repeats no load, message or call', async () => {
  const files = {
    'app:/inc.xsl': xsl('<xsl:variable name="included" select="\'in\'"/>'),
    'app:/a.dtd': '<!ENTITY e "tity">',
    'app:/one.xml': '<n>two</n>',
    'app:/two.xml': '<n>2</n>',
  };
  const [loads, calls] = [[], []];
  const sheet = withMy(
    xsl(`<xsl:include href="inc.xsl"/><xsl:output method="text"/><xsl:template match="/">
      <xsl:message>first</xsl:message><xsl:value-of select="concat($included, name(my:same(//b)/..), /a, my:count())"/>
      <xsl:value-of select="concat(document(concat(document('one.xml'), '.xml')), my:count())"/></xsl:template>`),
  );
  const { text, messages } = await transformAsync('<!DOCTYPE a SYSTEM "a.dtd"><a><b/>&e;</a>', sheet, {
    url: 'app:/main',
    load: async (url) => (loads.push(url), files[url]),
    functions: {
      'urn:my': { same: (nodes) => (calls.push('same'), nodes), count: () => calls.push('count') },
    },
  });
  assert.deepEqual(
    [text, messages, calls, loads],
    ['inatity223', ['first'], ['same', 'count', 'count'], Object.keys(files)],
  );
});

it('rejects with the place and the messages when a load fails, and the stylesheet still works', async () => {
  const sheet = await compileAsync(
    xsl(
      '<xsl:template match="/"><xsl:message>so far</xsl:message>\n<xsl:value-of select="document(/a)"/></xsl:template>',
    ),
  );
  const options = (load) => ({ url: 'app:/a', load });
  await assert.rejects(
    sheet.transformAsync(
      '<a>b</a>',
      options(() => Promise.reject(new Error('no route'))),
    ),
    (error) =>
      error instanceof TrifoldError && /no route/.test(error.message) && error.messages[0] === 'so far',
  );
  assert.match(
    (
      await sheet.transformAsync(
        '<a>b</a>',
        options(async () => '<b>here</b>'),
      )
    ).text,
    /here/,
  );
});
