// What the names of fields mean, in several languages, and how they are shown to people.
import { localName } from '../engine/xml/names.js';
import { nameOfField, nameOfSteps, toPairName, parseSteps, splitWords } from './fields.js';

/** Compiles a whitespace-separated list of words or patterns into a regular expression that matches any one. */
export const anyOf = (list: string): RegExp => new RegExp(`^(${list.replace(/\s+/g, '|')})$`, 'u');

const MEANINGS = {
  title:
    anyOf(`.*title .*titel titre t[ií]tulo titolo tytu[lł] otsikko headline [uü]e?berschrift ba[sş]l[iı]k judul название
    заголовок назва タイトル 标题 書名 书名 제목`),
  name: anyOf(`.*name nm nom nombre nome naam nazwa n[aá]zev namn navn nimi n[eé]v nume naziv nama .*bezeichnung
    denomina[cz]i[oó]ne? d[eé]signation libell[eé] ad[ıi] isim t[eê]n наименование найменування имя 名称 名前 商品名 이름`),
  author:
    anyOf(`authors? artists? creators? directors? writers? painter autor(a|e|es|en|i)? auteurs? verfasser
    interpret k[uü]nstler artista artiste regie regisseur regista r[eé]alisateur diretor yazar автор исполнитель
    режиссер 作者 著者`),
  brand:
    anyOf(`composers? performer contributors? designer developer producer maker make brand manufacturer vendor
    hersteller marke marca marque merk marka fabricante fabricant produttore producent v[yý]robce производитель бренд
    виробник 品牌`),
  price: anyOf(
    `.*price price(old|new|net|gross|vat) cost msrp rrp uvp .*preis prix precio prezzo pre[cç]o .*prijs .*pris cena hinta fiyat[iı]? harga цена ціна
    .*価格 値段 定価 原価 特価 .*价格 售价 原价 进价 批发价`,
  ),
  currency: anyOf('currenc.* w[aä]e?hrung devise moneda moeda valuta waluta валюта'),
  date: anyOf(`.*year year.{4,} .*jahr jaar a[nñ]o anio anyo anno ann[eé]e rok y[iı]l vintage год .*date .*datum fecha.* tarih дата
    published issued released? premiered start`),
  description:
    anyOf(`.*description desc descr summary abstract synopsis plot overview .*beschreibung descripci[oó]n
    descri[cç][aã]o descrizione sinopsis resumen omschrijving opis popis a[cç][iı]klama описание опис 説明 描述`),
  image: anyOf('images? imagen imagem immagine bild foto portada resim картинка изображение'),
  category:
    anyOf(`categor.* kategori.* .*genres? g[eé]nero genere type typ tipo kind class group grupo gruppe rubrik
    категория группа жанр тип`),
  series: anyOf('album series s[eé]rie reihe альбом серия'),
  place: anyOf(
    'address street town city locality ort stadt ville ciudad cidade citt[aà] comune poblaci[oó]n localidad город',
  ),
};

export type Meaning = keyof typeof MEANINGS;

/** Generic names that say nothing about their value, so the field is named after the parent element instead. */
const WRAPPER = anyOf(`\\* value val content text label term href src url data string style span line col
  (display|person|full)?name (display)?value en de fr es it`);
/** Names that count as wrappers only inside an element with a known meaning, as in price/amount. */
const PART = anyOf('language amount date (first|last|given|family)(name)? (sur|fore|vor|nach)name');
export const GIVEN_NAME = anyOf('(first|given|fore|vor)name first given pr[eé]nom');
export const FAMILY_NAME = anyOf('(last|family|sur|nach)name last family nom');
const CONTAINER =
  /(details?|info|data|record|props?|properties|attributes|fields|params|features|specs|^dc)$/i;
/** Words that add nothing at the end of a name. */
const FILLER_SUFFIX = anyOf('text string value amount list items');
/** The places to split words that are run together, as in "releasedate" and "yearpublished". */
const JOINED =
  /(?<=^(?!candi|man|vali)\p{L}{3,40})(?=(date|year|price|type)$)|(?<=^(?:year|date|price))(?=\p{L}{5})|(?<=^(?:first|last|given|family))(?=name$)/u;
const ACRONYM = anyOf('id isbn\\d* issn sku url uri ean upc gtin asin vat mpn doi bpm');

/** Splits a name into words for guessing its meaning: IDValue is two words, and last_name is one. */
export function meaningfulWords(name: string): string[] {
  const words = splitWords(name.replace(/(\p{Lu}{2}|\d)(\p{Lu}\p{Ll}{2})/gu, '$1 $2'));
  const spaced = words.join(' ').replace(/\b(first|last|given|family) name\b/, '$1name');
  return spaced.match(/\S+/g) ?? [];
}

export function isWrapper(name: string): boolean {
  return WRAPPER.test(localName(name).toLowerCase());
}

/** Whether an element of this name only groups fields that are the item's own. */
export function isContainer(name: string): boolean {
  return CONTAINER.test(localName(name));
}

/** The words that say what a field holds: "author" for author/name. */
export function findSubject(field: string): string[] {
  if (toPairName(field) !== field) return meaningfulWords(nameOfField(field));
  const steps = parseSteps(field);
  if (steps[0]?.isAncestor) return meaningfulWords(nameOfSteps(steps));
  const end = steps.findLastIndex(({ name, where, place }, n) => {
    const outer = steps[n - 1];
    if (!outer || where || place) return true;
    if (PART.test(meaningfulWords(localName(name)).join('')))
      return !findMeanings(meaningfulWords(outer.name)).length;
    return !isWrapper(name) || (isContainer(outer.name) && !outer.where && !isWrapper(outer.name));
  });
  const { where, place } = steps[end] ?? {};
  if (place && !where) return ['column', String(place)];
  const isTelling = where !== undefined && /\p{L}{3}/u.test(where.value);
  return meaningfulWords(nameOfSteps(steps.slice(isTelling ? end : 0, end + 1)));
}

export function findMeanings(words: string[]): Meaning[] {
  return (Object.keys(MEANINGS) as Meaning[]).filter((meaning) => means(words, meaning));
}

export function means(words: string[], meaning: Meaning): boolean {
  return words.some((word) => MEANINGS[meaning].test(word));
}

/** Makes a label from a name's words: PLANT_ZONE and plantZone become "Plant zone". */
export function makeCaption(words: string[]): string {
  const last = words.findLastIndex((word) => !FILLER_SUFFIX.test(word));
  const kept = words.slice(0, 1 + Math.max(0, last));
  const spelled = kept.map((word) => (ACRONYM.test(word) ? word.toUpperCase() : word.replace(JOINED, ' ')));
  return spelled.join(' ').replace(/^./u, (first) => first.toUpperCase());
}

/** A name with spaces was already written for people, so it is only capitalized. */
export function captionOfName(name: string): string {
  return name.includes(' ')
    ? name.replace(/^./u, (first) => first.toUpperCase())
    : makeCaption(meaningfulWords(name));
}

export function captionOfField(field: string): string {
  if (field === '.') return 'Name';
  const name = parseSteps(field).findLast(({ where }) => where)?.where?.value ?? nameOfField(field);
  const subject = findSubject(field);
  const isSomeones = findRole(subject) === 'creator' || subject.includes('publisher');
  if (isSomeones && /^(last|family|sur)?name$/.test(subject.at(-1) ?? ''))
    return makeCaption(subject.slice(0, -1));
  return meaningfulWords(name).join() === subject.join() ? captionOfName(name) : makeCaption(subject);
}

/** The meanings of a field's name that change how its value is displayed. */
export type Role = 'creator' | 'price' | 'date';

/** Words that make a field describe a price or a creator instead of being one, as in price_type or author_id. */
const QUALIFIER = anyOf('.*type .*code role freq.* rate percent.* id url email country');

export function findRole(words: string[]): Role | undefined {
  if (words.some((word) => QUALIFIER.test(word)) || means(words, 'currency') || means(words, 'place'))
    return undefined;
  if (means(words, 'price')) return 'price';
  if (means(words, 'date')) return 'date';
  return means(words, 'author') || means(words, 'brand') ? 'creator' : undefined;
}
