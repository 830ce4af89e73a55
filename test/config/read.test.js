import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import { CHOICES } from '../../dist/config/model.js';
import { readConfig } from '../../dist/config/read.js';
import { selectRule } from '../../dist/config/rules.js';
import { DVD_RULE, profile } from '../support/fixtures.js';
import { scratch, write } from '../support/site.js';

const styles = (rules, ...profiles) =>
  `<Styles><Stylesheets>${rules}</Stylesheets>${profiles.map((list) => `<Profiles>${list}</Profiles>`).join('')}</Styles>`;

function read(content) {
  const warnings = [];
  const file = join(write(scratch(), { 'XSLConfig.xml': content }), 'XSLConfig.xml');
  return { ...readConfig(file, (warning) => warnings.push(warning)), warnings };
}

it('reads values in any case and with space, and fills in defaults', () => {
  const { profiles } = read(
    styles(
      '',
      profile('PHONE', {
        charset: ' iso-8859-1\n',
        type: 'wml',
        graphics: ' Off',
        depth: 'wbmp ',
        bytes: ' 900 ',
      }),
    ),
  );
  assert.deepEqual(profiles.PHONE, {
    Profile: 'PHONE',
    CharacterSet: 'ISO-8859-1',
    OutputFileType: 'WML',
    Graphics: 'OFF',
    ColorDepth: 'WBMP',
    LinesPerPage: 10,
    MaxDeckBytes: 900,
  });
  assert.deepEqual([profiles.PC.LinesPerPage, profiles.PDA.LinesPerPage], [50, 20]);
});

it('has a schema that allows every choice', () => {
  const options = {
    CharacterSet: 'charset',
    OutputFileType: 'type',
    Graphics: 'graphics',
    ColorDepth: 'depth',
  };
  for (const [name, values] of Object.entries(CHOICES)) {
    for (const value of values)
      assert.equal(
        read(styles('', profile('PC', { [options[name]]: value.toLowerCase() }))).profiles.PC[name],
        value,
      );
  }
});

it('lends the nearest profile, and warns when the last of two wins', () => {
  const { profiles, warnings } = read(
    styles(DVD_RULE, profile('PC', { depth: '256' }) + profile('PHONE', { depth: '16' }), profile('PC')),
  );
  assert.deepEqual(
    Object.values(profiles).map(({ ColorDepth }) => ColorDepth),
    ['64K', '64K', '16'],
  );
  assert.deepEqual(warnings, ['PC has more than one profile; the last one is used']);
});

it('takes all that the original format allows', () => {
  const group = (n) =>
    `<Books><bookxsl dtd="b${n}.dtd">\n b&amp;&#233;${n}.xsl </bookxsl><bookxsl>x.xsl</bookxsl></Books><CDs><cdxsl dtd="c.dtd"/></CDs><DVDs><dvdxsl dtd="d.dtd">0<!-- c --><![CDATA[07]]></dvdxsl></DVDs>`;
  const { rules, warnings } = read(
    Buffer.from(`\ufeff${styles(group(1) + group(2), profile('PDA'))}`, 'utf16le'),
  );
  assert.deepEqual(
    rules.map(({ stylesheet }) => stylesheet),
    ['b&é1.xsl', '007', 'b&é2.xsl', '007'],
  );
  assert.equal(warnings.length, 4);
  assert.equal(read(profile('Profileset', { depth: '16' })).profiles.PHONE.ColorDepth, '16');
});

for (const [content, message] of [
  [
    styles('', profile('PC', { depth: '32k' })),
    /XSLConfig.xml:5: ColorDepth is "32k"; allowed: 64K, 256, 16, WBMP$/,
  ],
  [styles('', profile('PC', { charset: '' })), /:2: CharacterSet is ""; allowed: UTF-8, /],
  [styles('', profile('PC', { lines: 0 })), /:6: LinesPerPage is "0"; allowed: a whole number from 1$/],
  [styles('', profile('PC', { bytes: '1,400' })), /:7: MaxDeckBytes is "1,400"; allowed: a whole/],
  [
    styles('\n<Stylesheet profile="TV">a.xsl</Stylesheet>', profile('PC')),
    /:2: profile is "TV"; allowed: PC, PDA, PHONE$/,
  ],
  [styles('', profile('TV')), /:1: Element 'TV'.*PC, PDA, PHONE/],
  ['<Styles>\n</Style>', /XSLConfig.xml:2: Opening and ending tag mismatch/],
]) {
  it(`refuses with ${message}`, () => assert.throws(() => read(content), { message }));
}

const { rules } = read(
  styles(
    `<Stylesheet dtd="Film List.dtd">first</Stylesheet>${DVD_RULE}<Stylesheet dtd="dvdcatalog.dtd">second</Stylesheet>
     <Stylesheet dtd="dvdcatalog.dtd" profile="phone">phone</Stylesheet><Stylesheet public="-//A//DTD B//EN">public</Stylesheet>
     <Stylesheet root="{urn:a}feed">feed</Stylesheet><Stylesheet root="rss">rss</Stylesheet>`,
    profile('PC'),
  ),
);
for (const [type, device, expected] of [
  [{ systemId: '../dtd/DVDCatalog.DTD' }, 'PC', 'dvdlist.xsl'],
  [{ systemId: 'C:\\dtd\\dvdcatalog.dtd' }, 'PDA', 'dvdlist.xsl'],
  [{ systemId: 'http://example.com/film%20list.dtd?v=a/b' }, 'PHONE', 'first'],
  [{ systemId: 'dvdcatalog.dtd' }, 'PHONE', 'phone'],
  [{ systemId: 'old-dvdcatalog.dtd' }, 'PC', undefined],
  [{ systemId: 'x.dtd', publicId: '-//A//DTD  B//EN' }, 'PC', 'public'],
  [{ rootName: 'feed', rootNamespace: 'urn:a' }, 'PC', 'feed'],
  [{ rootName: 'feed', rootNamespace: 'urn:b' }, 'PC', undefined],
  [{ rootName: 'rss' }, 'PC', 'rss'],
]) {
  it(`${JSON.stringify(type)} for ${device} selects ${expected}`, () => {
    assert.equal(
      selectRule(rules, { rootName: 'a', rootNamespace: '', ...type }, device)?.stylesheet,
      expected,
    );
  });
}
