export const NAMESPACES = { r: 'urn:rating' };

export const FILMS = `<films xmlns:x="urn:rating" xml:lang="en-GB"><!-- three --><?shelf top?>
  <film year="1942" x:stars="5"><title>Casablanca</title><x:note>A <b>classic</b> one</x:note></film>
  <film year="1985"><title xml:lang="ja">乱</title><price>9.50</price></film>
  <film year="2001" x:stars="4"><title> Amélie  Poulain </title><price>12</price><price/></film></films>`;

const STARTS = ['/*', '//film[2]', '//title', '//b'];
const AXES =
  'child descendant descendant-or-self parent ancestor ancestor-or-self following-sibling preceding-sibling self'.split(
    ' ',
  );
const TESTS = ['*', 'title', 'r:*', 'text()', '*[1]', '*[last()]', '*[price]'];

/** Every axis with several tests, and each of XPath's functions but id(). */
export const QUERIES = [
  ...STARTS.flatMap((start) => AXES.flatMap((axis) => TESTS.map((test) => `${start}/${axis}::${test}`))),
  ...`//film[2]/title/following::price; //film[3]/preceding::title; //film/@year; //@r:stars; //comment(); //processing-instruction('shelf'); //title | //price | //title; (//price)[last()];
    //film[@year > 1950][position() = 2]; //film[price = 12 or not(price)]; //title[lang('ja')]; count(//*); sum(//@year) div 3; 7 mod -3; floor(-1.5); ceiling(1.2); round(2.5);
    number(//price); boolean(//none); true() != false(); //price > //@r:stars; string(//r:note); concat(name(//r:note), local-name(//r:note), namespace-uri(//r:note));
    normalize-space(//film[3]/title); string-length(//title); substring('12345', 1.5, 2.6); substring-before(//title, 'b'); substring-after(//title, 'b');
    translate(//title, 'abc', 'AB'); starts-with(//title, 'Ca'); contains(//title, 'x')`.split(/;\s+/),
];
