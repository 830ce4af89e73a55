// Generated paths, patterns and stylesheets, against xsltproc.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { TrifoldError } from '../../../dist/engine/errors.js';
import { seeded } from '../../support/arbitraries.js';
import { escape, xsl } from '../../support/fixtures.js';
import { atRoot, BARE, sheet, valueOf } from '../../support/stylesheets.js';
import { withoutXsltproc } from '../../support/tools.js';
import { transform, xsltproc } from '../../support/transform.js';

const one = fc.constantFrom;
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));
const several = (part, minLength, maxLength, gap = '') =>
  fc.array(part, { minLength, maxLength }).map((all) => all.join(gap));

let count = 0;
const elementAt = (depth) => {
  const name = ['a', 'b', 'p:c', 'a', 'b'][(count += 1) % 5];
  const start = `<${name} id="${count}"${count % 3 ? ` n="${count % 4}"` : ''}>`;
  const children = Array.from({ length: depth ? 2 + (count % 2) : 0 }, () => elementAt(depth - 1));
  return `${start}${children.join(count % 2 ? `t${count}` : `<!--c${count}-->`) || count % 3}</${name}>`;
};
const XML = `<r xmlns:p="urn:p" id="0">${elementAt(2)}<?i j?>${elementAt(2)}</r>`;

const NAME = "concat(name(), ':', ancestor-or-self::*[1]/@id, ':', count(preceding-sibling::node()), ' ')";
const test = one('a', 'b', '*', 'p:c', 'p:*', 'node()', 'text()', 'comment()');
const predicate = one(
  '',
  '',
  '',
  '[1]',
  '[2]',
  '[last()]',
  '[@n]',
  '[@n = 1]',
  '[position() mod 2]',
  '[position() > 1]',
  '[not(a)]',
  '[b | p:c]',
  '[count(*)]',
  '[. = 1]',
  '[@n > ../@n]',
  '[.//b/@n = 2]',
);
const predicates = several(predicate, 0, 2);
const axis = one(
  '',
  '',
  'self::',
  'parent::',
  'ancestor::',
  'ancestor-or-self::',
  'descendant::',
  'descendant-or-self::',
  'following::',
  'preceding::',
  'following-sibling::',
  'preceding-sibling::',
);
const step = joined(axis, test, predicates);
// libxslt leaves an element's children out of the following axis of its attributes, so those come last.
const path = joined(
  one('', '', '/', '//', './/', '$some/'),
  step,
  several(joined(one('/', '/', '//'), step), 0, 2),
  one('', '', '/@n', '/@*'),
);
const nodes = fc.oneof(path, path, joined(path, ' | ', path), joined('(', path, ')[self::*]', predicates));
const patternStep = joined(test, predicates);
const pattern = joined(
  one('', '', '/', '//', '/r/'),
  patternStep,
  several(joined(one('/', '//'), patternStep), 0, 2),
  one('', '', '', '/@n'),
);

const TOP = `<xsl:output method="text"/><xsl:variable name="some" select="//*[@n = 1]"/><xsl:key name="k" match="a | b" use="@n"/>`;
const declaringP = (stylesheet) => stylesheet.replace(' ', ' xmlns:p="urn:p" ');

async function assertSame(cases, bodyOf, topOf = () => '') {
  const stylesheet = declaringP(
    xsl(
      `${TOP}${cases.map(topOf).join('')}<xsl:template match="/">${cases.map((found, n) => `${bodyOf(found, n)};`).join('')}</xsl:template>`,
      '1.0',
    ),
  );
  const ours = await transform(stylesheet, XML);
  const [own, theirs] = [ours.text.split(';'), xsltproc(stylesheet, XML).split(';')];
  assert.deepEqual([ours.engine, theirs.length], ['own', cases.length + 1]);
  assert.deepEqual(
    cases
      .flatMap((found, n) => (own[n] === theirs[n] ? [] : `${found}: ${own[n]}, not ${theirs[n]}`))
      .slice(0, 3),
    [],
  );
}

const options = { skip: withoutXsltproc() };
const each = (select, body) => `<xsl:for-each select="${escape(select)}">${body}</xsl:for-each>`;
const IS_LIBXSLT = "system-property('xsl:vendor') = 'libxslt'";
// libxslt can put a text or a comment out of document order, so it is made to sort.
const PLACE = "count(ancestor::node() | preceding::node()) - 0.6 * (name() = 'id') - 0.3 * (name() = 'n')";
const IN_ORDER = `<xsl:sort select="(${PLACE}) * (${IS_LIBXSLT})" data-type="number"/>`;
const firstOf = (select) =>
  `<xsl:choose><xsl:when test="${IS_LIBXSLT}">${each(select, `${IN_ORDER}<xsl:if test="position() = 1">${valueOf('.')}</xsl:if>`)}</xsl:when>
   <xsl:otherwise>${valueOf(select)}</xsl:otherwise></xsl:choose>`;

it('finds the nodes that xsltproc does, the first of them, and whether there is one', options, () =>
  assertSame(fc.sample(nodes, seeded(600)), (select) =>
    each(
      '/r | //*[@id mod 5 = 2]',
      `${each(select, IN_ORDER + valueOf(NAME))}|${firstOf(select)}${valueOf(`boolean(${select})`)}`,
    ),
  ),
);

it('matches the nodes that xsltproc does', options, () =>
  assertSame(
    fc.sample(pattern, seeded(600)),
    // libxslt's own matcher is wrong for some predicates, so it is given the path that defines a match (section 5.2).
    (match, n) =>
      `<xsl:choose><xsl:when test="${IS_LIBXSLT}">${each(match.startsWith('/') ? match : `//${match}`, IN_ORDER + valueOf(NAME))}</xsl:when>
       <xsl:otherwise><xsl:apply-templates select="//node() | //@*" mode="m${n}"/></xsl:otherwise></xsl:choose>`,
    (match, n) =>
      `<xsl:template match="node() | @*" mode="m${n}" priority="-1"/><xsl:template match="${escape(match)}" mode="m${n}">${valueOf(NAME)}</xsl:template>`,
  ),
);

const select = one('*', 'node()', '@*', './/b', '..', "key('k', @n)", 'following-sibling::*[1]');
const value = one(
  '.',
  '@n',
  'position()',
  'last()',
  'name()',
  '$v',
  'count(current()/*)',
  'string-length($v)',
);
const sort = one(
  '',
  '',
  '<xsl:sort select="@n" data-type="number"/>',
  '<xsl:sort select="name()" order="descending"/>',
);
const { content } = fc.letrec((tie) => ({
  content: several(
    fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        one(
          'x',
          '<xsl:text> </xsl:text>',
          '<xsl:call-template name="t"/>',
          '<xsl:apply-templates select="*" mode="r"/>',
        ),
        value.map(valueOf),
        joined(
          '<xsl:for-each select="self::*"><xsl:number level="',
          one('single', 'multiple', 'any'),
          '" count="',
          one('a', '*', 'a | b'),
          '" format="',
          one('1', 'A.i', '01-'),
          '"/></xsl:for-each>',
        ),
      ),
      joined('<xsl:for-each select="', select, '">', sort, tie('content'), '</xsl:for-each>'),
      joined('<xsl:if test="', value, '">', tie('content'), '</xsl:if>'),
      joined(
        '<xsl:choose><xsl:when test="',
        select,
        '">',
        tie('content'),
        '</xsl:when><xsl:otherwise>',
        tie('content'),
        '</xsl:otherwise></xsl:choose>',
      ),
      joined(
        '<xsl:call-template name="t"><xsl:with-param name="v">',
        tie('content'),
        '</xsl:with-param></xsl:call-template>',
      ),
      joined(
        '<xsl:apply-templates mode="r" select="',
        select,
        '">',
        sort,
        '<xsl:with-param name="v" select="',
        value,
        '"/></xsl:apply-templates>',
      ),
    ),
    1,
    3,
  ),
}));

const CALLED = `<xsl:variable name="v" select="'global'"/>
  <xsl:template name="t"><xsl:param name="v" select="position()"/>(<xsl:copy-of select="string($v)"/>)</xsl:template>
  <xsl:template match="a" mode="r"><xsl:param name="v"/>A${valueOf('concat($v, position(), last())')}</xsl:template>
  <xsl:template match="b[@n] | p:*" mode="r">B<xsl:call-template name="t"/></xsl:template>`;

it('runs generated instructions as xsltproc does', options, () =>
  assertSame(
    fc.sample(content, seeded(400)),
    (body) => each('/r/*', body),
    (_, n) => (n ? '' : CALLED),
  ),
);

it('answers any stylesheet with a page or with an error of its own', async () => {
  const names =
    'template apply-templates apply-imports call-template with-param param variable for-each sort if choose when otherwise copy copy-of value-of text element attribute attribute-set comment processing-instruction number key message fallback output decimal-format strip-space namespace-alias stylesheet novelty';
  const keys =
    'name select match test mode use count from value level format priority elements use-attribute-sets namespace stylesheet-prefix result-prefix lang';
  const text = one(
    '',
    'a',
    'a',
    '/',
    '.',
    '*',
    '@*',
    '$a',
    'x:y',
    '1',
    '{',
    '{.}',
    '__proto__',
    'constructor',
    'a[',
    "key('a', .)",
    'id(1)',
    'namespace::*',
    'current()',
    'a()',
  );
  const attributes = fc.dictionary(one(...keys.split(' ')), text, { maxKeys: 2 });
  const { any } = fc.letrec((tie) => ({
    any: fc
      .tuple(
        one(...names.split(' ')),
        attributes,
        several(fc.oneof({ maxDepth: 2 }, one('', 'x', '<b c="{$a}"/>'), tie('any')), 0, 2),
      )
      .map(([name, given, inside]) => {
        // Most get what they need, so that they reach the engine.
        const all = {
          name: 'a',
          test: '1',
          match: 'a',
          use: '.',
          ...(/each|-of/.test(name) && { select: '.' }),
          ...given,
        };
        if (/^(attribute|comment|processing-instruction|message|copy|number)$/.test(name)) delete all.select;
        if (name === 'output') delete all.name;
        return `<xsl:${name}${Object.entries(all)
          .map(([key, written]) => ` ${key}="${written}"`)
          .join('')}>${inside}</xsl:${name}>`;
      }),
  }));
  let pages = 0;
  for (const [body, top] of fc.sample(fc.tuple(any, any), seeded(300))) {
    // A module for a future version may hold anything, and a 1.0 importer keeps it on our engine.
    const others = { 'b.xsl': atRoot(body, top + BARE, '9.0') };
    const outcome = await transform(sheet('<xsl:import href="b.xsl"/>'), '<a b="1"><a/>t</a>', others).catch(
      (error) => error,
    );
    assert.ok(
      !(outcome instanceof Error) || outcome instanceof TrifoldError,
      `${outcome.stack}\n${body}\n${top}`,
    );
    assert.notEqual(outcome.fault?.code, 'time-limit');
    pages += Number(!(outcome instanceof Error));
  }
  assert.ok(pages > 50);
});

it('compiles long and deeply nested expressions within the time limit', async () => {
  for (const [open, close, times] of [
    ['*//*[', ']', 90],
    ['(', ')', 90],
    ['a | ', '', 2000],
    ['a/', '', 2000],
    ['not(a[', '])', 45],
    ['key("k", ', ')', 90],
  ]) {
    const { engine } = await transform(
      atRoot(
        valueOf(`${open.repeat(times)}a${close.repeat(times)}`),
        '<xsl:key name="k" match="a" use="."/>',
      ),
    );
    assert.equal(engine, 'own');
  }
});
