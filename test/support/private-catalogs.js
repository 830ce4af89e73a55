// Catalogs with private data in them. Every private value has SECRET or 7391 in it.
import { range } from './fixtures.js';

export const SECRET = /SECRET|7391/;

export const repeat = (count, make) => range(1, count).map(make).join('');

/** A shop of three teas. `fields` goes into each, and `beside` after the list. */
export const shop = (fields = '', beside = '') =>
  `<shop><products>${repeat(3, (n) => `<product id="p${n}"><name>Tea ${n}</name><price>${n}.50</price>${fields}</product>`)}</products>${beside}</shop>`;

export const row = (cells, attributes = '') =>
  `<Row ${attributes}>${cells.map((cell) => `<Cell><Data ss:Type="String">${cell}</Data></Cell>`).join('')}</Row>`;

export const sheet = (name, table, options = '') =>
  `<Worksheet ss:Name="${name}"><Table>${table}</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">${options}</WorksheetOptions></Worksheet>`;

export const workbook = (...sheets) =>
  `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">${sheets.join('')}</Workbook>`;
