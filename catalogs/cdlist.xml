<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE CDcatalog SYSTEM "cdcatalog.dtd">
<CDcatalog tagline="Albums to play from the first track to the last.">
  <cd>
    <ISBN>2001</ISBN>
    <title>Café Atlantico</title>
    <artist>Cesária Évora</artist>
    <genre>Morna</genre>
    <year>1999</year>
    <graphics>
      <color64K URL="covers/64K/2001.jpg">Cover of Café Atlantico</color64K>
      <color256 URL="covers/256/2001.gif">Cover of Café Atlantico</color256>
      <color16 URL="covers/16/2001.gif">Cover of Café Atlantico</color16>
    </graphics>
    <price>9.99</price>
    <description>Songs of Cape Verde with Cuban and Brazilian strings.</description>
  </cd>
  <cd>
    <ISBN>2002</ISBN>
    <title>Kind of Blue</title>
    <artist>Miles Davis</artist>
    <genre>Jazz</genre>
    <year>1959</year>
    <graphics>
      <color64K URL="covers/64K/2002.jpg">Cover of Kind of Blue</color64K>
      <color256 URL="covers/256/2002.gif">Cover of Kind of Blue</color256>
      <color16 URL="covers/16/2002.gif">Cover of Kind of Blue</color16>
    </graphics>
    <price>8.99</price>
    <description>A sextet, five tunes and a handful of scales.</description>
  </cd>
  <cd>
    <ISBN>2003</ISBN>
    <title>Homogenic</title>
    <artist>Björk</artist>
    <genre>Electronic</genre>
    <year>1997</year>
    <graphics>
      <color64K URL="covers/64K/2003.jpg">Cover of Homogenic</color64K>
      <color256 URL="covers/256/2003.gif">Cover of Homogenic</color256>
      <color16 URL="covers/16/2003.gif">Cover of Homogenic</color16>
    </graphics>
    <price>11.99</price>
    <description>Icelandic strings over volcanic beats.</description>
  </cd>
  <cd>
    <ISBN>2004</ISBN>
    <title>Ágætis byrjun</title>
    <artist>Sigur Rós</artist>
    <genre>Post-rock</genre>
    <year>1999</year>
    <graphics>
      <color64K URL="covers/64K/2004.jpg">Cover of Ágætis byrjun</color64K>
      <color256 URL="covers/256/2004.gif">Cover of Ágætis byrjun</color256>
      <color16 URL="covers/16/2004.gif">Cover of Ágætis byrjun</color16>
    </graphics>
    <price>12.50</price>
    <description>Bowed guitar and falsetto at the pace of a glacier.</description>
  </cd>
  <cd>
    <ISBN>2005</ISBN>
    <title>Blue</title>
    <artist>Joni Mitchell</artist>
    <genre>Folk</genre>
    <year>1971</year>
    <graphics>
      <color64K URL="covers/64K/2005.jpg">Cover of Blue</color64K>
      <color256 URL="covers/256/2005.gif">Cover of Blue</color256>
      <color16 URL="covers/16/2005.gif">Cover of Blue</color16>
    </graphics>
    <price>9.50</price>
    <description>Dulcimer, piano and nothing held back.</description>
  </cd>
  <cd>
    <ISBN>2006</ISBN>
    <title>Getz/Gilberto</title>
    <artist>Stan Getz &amp; João Gilberto</artist>
    <genre>Bossa nova</genre>
    <year>1964</year>
    <graphics>
      <color64K URL="covers/64K/2006.jpg">Cover of Getz/Gilberto</color64K>
      <color256 URL="covers/256/2006.gif">Cover of Getz/Gilberto</color256>
      <color16 URL="covers/16/2006.gif">Cover of Getz/Gilberto</color16>
    </graphics>
    <price>10.99</price>
    <description>The record that took bossa nova around the world.</description>
  </cd>
  <cd>
    <ISBN>2007</ISBN>
    <title>The Köln Concert</title>
    <artist>Keith Jarrett</artist>
    <genre>Jazz</genre>
    <year>1975</year>
    <graphics>
      <color64K URL="covers/64K/2007.jpg">Cover of The Köln Concert</color64K>
      <color256 URL="covers/256/2007.gif">Cover of The Köln Concert</color256>
      <color16 URL="covers/16/2007.gif">Cover of The Köln Concert</color16>
    </graphics>
    <price>13.99</price>
    <description>An hour improvised on the wrong piano.</description>
  </cd>
  <cd>
    <ISBN>2008</ISBN>
    <title>Abbey Road</title>
    <artist>The Beatles</artist>
    <genre>Rock</genre>
    <year>1969</year>
    <graphics>
      <color64K URL="covers/64K/2008.jpg">Cover of Abbey Road</color64K>
      <color256 URL="covers/256/2008.gif">Cover of Abbey Road</color256>
      <color16 URL="covers/16/2008.gif">Cover of Abbey Road</color16>
    </graphics>
    <price>12.99</price>
    <description>The last sessions, ending in one long medley.</description>
  </cd>
  <cd>
    <ISBN>2009</ISBN>
    <title>Tabula Rasa</title>
    <artist>Arvo Pärt</artist>
    <genre>Classical</genre>
    <year>1984</year>
    <graphics>
      <color64K URL="covers/64K/2009.jpg">Cover of Tabula Rasa</color64K>
      <color256 URL="covers/256/2009.gif">Cover of Tabula Rasa</color256>
      <color16 URL="covers/16/2009.gif">Cover of Tabula Rasa</color16>
    </graphics>
    <price>15.00</price>
    <description>Bells, two violins and a great deal of silence.</description>
  </cd>
  <cd>
    <ISBN>2010</ISBN>
    <title>Oxygène</title>
    <artist>Jean-Michel Jarre</artist>
    <genre>Electronic</genre>
    <year>1976</year>
    <graphics>
      <color64K URL="covers/64K/2010.jpg">Cover of Oxygène</color64K>
      <color256 URL="covers/256/2010.gif">Cover of Oxygène</color256>
      <color16 URL="covers/16/2010.gif">Cover of Oxygène</color16>
    </graphics>
    <price>8.50</price>
    <description>Six movements for analogue synthesizers, recorded at home.</description>
  </cd>
  <cd>
    <ISBN>2011</ISBN>
    <title>Pastel Blues</title>
    <artist>Nina Simone</artist>
    <genre>Jazz</genre>
    <year>1965</year>
    <graphics>
      <color64K URL="covers/64K/2011.jpg">Cover of Pastel Blues</color64K>
      <color256 URL="covers/256/2011.gif">Cover of Pastel Blues</color256>
      <color16 URL="covers/16/2011.gif">Cover of Pastel Blues</color16>
    </graphics>
    <price>9.99</price>
    <description>Nine songs that end with ten minutes of “Sinnerman”.</description>
  </cd>
  <cd>
    <ISBN>2012</ISBN>
    <title>Ace of Spades</title>
    <artist>Motörhead</artist>
    <genre>Rock</genre>
    <year>1980</year>
    <graphics>
      <color64K URL="covers/64K/2012.jpg">Cover of Ace of Spades</color64K>
      <color256 URL="covers/256/2012.gif">Cover of Ace of Spades</color256>
      <color16 URL="covers/16/2012.gif">Cover of Ace of Spades</color16>
    </graphics>
    <price>7.99</price>
    <description>Twelve songs and no ballads.</description>
  </cd>
  <cd>
    <ISBN>2013</ISBN>
    <title>Goldberg Variations</title>
    <artist>Glenn Gould</artist>
    <genre>Classical</genre>
    <year>1982</year>
    <graphics>
      <color64K URL="covers/64K/2013.jpg">Cover of Goldberg Variations</color64K>
      <color256 URL="covers/256/2013.gif">Cover of Goldberg Variations</color256>
      <color16 URL="covers/16/2013.gif">Cover of Goldberg Variations</color16>
    </graphics>
    <price>11.50</price>
    <description>Bach’s aria and thirty variations, taken slowly the second time.</description>
  </cd>
  <cd>
    <ISBN>2014</ISBN>
    <title>Trans-Europe Express</title>
    <artist>Kraftwerk</artist>
    <genre>Electronic</genre>
    <year>1977</year>
    <graphics>
      <color64K URL="covers/64K/2014.jpg">Cover of Trans-Europe Express</color64K>
      <color256 URL="covers/256/2014.gif">Cover of Trans-Europe Express</color256>
      <color16 URL="covers/16/2014.gif">Cover of Trans-Europe Express</color16>
    </graphics>
    <price>10.50</price>
    <description>A railway journey for sequencer and vocoder.</description>
  </cd>
  <cd>
    <ISBN>2015</ISBN>
    <title>Rumours</title>
    <artist>Fleetwood Mac</artist>
    <genre>Rock</genre>
    <year>1977</year>
    <graphics>
      <color64K URL="covers/64K/2015.jpg">Cover of Rumours</color64K>
      <color256 URL="covers/256/2015.gif">Cover of Rumours</color256>
      <color16 URL="covers/16/2015.gif">Cover of Rumours</color16>
    </graphics>
    <price>9.99</price>
    <description>Five people break up in close harmony.</description>
  </cd>
  <cd>
    <ISBN>2016</ISBN>
    <title>A Love Supreme</title>
    <artist>John Coltrane</artist>
    <genre>Jazz</genre>
    <year>1965</year>
    <graphics>
      <color64K URL="covers/64K/2016.jpg">Cover of A Love Supreme</color64K>
      <color256 URL="covers/256/2016.gif">Cover of A Love Supreme</color256>
      <color16 URL="covers/16/2016.gif">Cover of A Love Supreme</color16>
    </graphics>
    <price>10.99</price>
    <description>A prayer in four parts, recorded in one evening.</description>
  </cd>
  <cd>
    <ISBN>2017</ISBN>
    <title>Talking Timbuktu</title>
    <artist>Ali Farka Touré &amp; Ry Cooder</artist>
    <genre>Blues</genre>
    <year>1994</year>
    <graphics>
      <color64K URL="covers/64K/2017.jpg">Cover of Talking Timbuktu</color64K>
      <color256 URL="covers/256/2017.gif">Cover of Talking Timbuktu</color256>
      <color16 URL="covers/16/2017.gif">Cover of Talking Timbuktu</color16>
    </graphics>
    <price>12.00</price>
    <description>Guitars from Mali and California find the same blues.</description>
  </cd>
  <cd>
    <ISBN>2018</ISBN>
    <title>Hounds of Love</title>
    <artist>Kate Bush</artist>
    <genre>Pop</genre>
    <year>1985</year>
    <graphics>
      <color64K URL="covers/64K/2018.jpg">Cover of Hounds of Love</color64K>
      <color256 URL="covers/256/2018.gif">Cover of Hounds of Love</color256>
      <color16 URL="covers/16/2018.gif">Cover of Hounds of Love</color16>
    </graphics>
    <price>10.99</price>
    <description>One side of singles and one of a night adrift at sea.</description>
  </cd>
  <cd>
    <ISBN>2019</ISBN>
    <title>What’s Going On</title>
    <artist>Marvin Gaye</artist>
    <genre>Soul</genre>
    <year>1971</year>
    <graphics>
      <color64K URL="covers/64K/2019.jpg">Cover of What’s Going On</color64K>
      <color256 URL="covers/256/2019.gif">Cover of What’s Going On</color256>
      <color16 URL="covers/16/2019.gif">Cover of What’s Going On</color16>
    </graphics>
    <price>8.99</price>
    <description>A veteran comes home and asks questions.</description>
  </cd>
  <cd>
    <ISBN>2020</ISBN>
    <title>Clandestino</title>
    <artist>Manu Chao</artist>
    <genre>Latin</genre>
    <year>1998</year>
    <graphics>
      <color64K URL="covers/64K/2020.jpg">Cover of Clandestino</color64K>
      <color256 URL="covers/256/2020.gif">Cover of Clandestino</color256>
      <color16 URL="covers/16/2020.gif">Cover of Clandestino</color16>
    </graphics>
    <price>9.50</price>
    <description>Travel songs recorded on the road in four languages.</description>
  </cd>
  <cd>
    <ISBN>2021</ISBN>
    <title>Moon Safari</title>
    <artist>Air</artist>
    <genre>Electronic</genre>
    <year>1998</year>
    <graphics>
      <color64K URL="covers/64K/2021.jpg">Cover of Moon Safari</color64K>
      <color256 URL="covers/256/2021.gif">Cover of Moon Safari</color256>
      <color16 URL="covers/16/2021.gif">Cover of Moon Safari</color16>
    </graphics>
    <price>9.99</price>
    <description>Warm keyboards for slow afternoons.</description>
  </cd>
  <cd>
    <ISBN>2022</ISBN>
    <title>Tango: Zero Hour</title>
    <artist>Astor Piazzolla</artist>
    <genre>Tango</genre>
    <year>1986</year>
    <graphics>
      <color64K URL="covers/64K/2022.jpg">Cover of Tango: Zero Hour</color64K>
      <color256 URL="covers/256/2022.gif">Cover of Tango: Zero Hour</color256>
      <color16 URL="covers/16/2022.gif">Cover of Tango: Zero Hour</color16>
    </graphics>
    <price>13.50</price>
    <description>The new tango quintet at its sharpest.</description>
  </cd>
  <cd>
    <ISBN>2023</ISBN>
    <title>Zombie</title>
    <artist>Fela Kuti</artist>
    <genre>Afrobeat</genre>
    <year>1976</year>
    <graphics>
      <color64K URL="covers/64K/2023.jpg">Cover of Zombie</color64K>
      <color256 URL="covers/256/2023.gif">Cover of Zombie</color256>
      <color16 URL="covers/16/2023.gif">Cover of Zombie</color16>
    </graphics>
    <price>11.00</price>
    <description>Horns and mockery aimed at an army.</description>
  </cd>
  <cd>
    <ISBN>2024</ISBN>
    <title>Elis &amp; Tom</title>
    <artist>Elis Regina &amp; Antônio Carlos Jobim</artist>
    <genre>Bossa nova</genre>
    <year>1974</year>
    <graphics>
      <color64K URL="covers/64K/2024.jpg">Cover of Elis &amp; Tom</color64K>
      <color256 URL="covers/256/2024.gif">Cover of Elis &amp; Tom</color256>
      <color16 URL="covers/16/2024.gif">Cover of Elis &amp; Tom</color16>
    </graphics>
    <price>12.50</price>
    <description>The singer and the composer, starting with the waters of March.</description>
  </cd>
  <cd>
    <ISBN>2025</ISBN>
    <title>Remain in Light</title>
    <artist>Talking Heads</artist>
    <genre>Rock</genre>
    <year>1980</year>
    <graphics>
      <color64K URL="covers/64K/2025.jpg">Cover of Remain in Light</color64K>
      <color256 URL="covers/256/2025.gif">Cover of Remain in Light</color256>
      <color16 URL="covers/16/2025.gif">Cover of Remain in Light</color16>
    </graphics>
    <price>9.99</price>
    <description>Looped grooves under a preacher’s questions.</description>
  </cd>
  <cd>
    <ISBN>2026</ISBN>
    <title>Histoire de Melody Nelson</title>
    <artist>Serge Gainsbourg</artist>
    <genre>Chanson</genre>
    <year>1971</year>
    <graphics>
      <color64K URL="covers/64K/2026.jpg">Cover of Histoire de Melody Nelson</color64K>
      <color256 URL="covers/256/2026.gif">Cover of Histoire de Melody Nelson</color256>
      <color16 URL="covers/16/2026.gif">Cover of Histoire de Melody Nelson</color16>
    </graphics>
    <price>10.00</price>
    <description>Twenty-eight minutes of bass, strings and murmur.</description>
  </cd>
  <cd>
    <ISBN>2027</ISBN>
    <title>Dummy</title>
    <artist>Portishead</artist>
    <genre>Trip hop</genre>
    <year>1994</year>
    <graphics>
      <color64K URL="covers/64K/2027.jpg">Cover of Dummy</color64K>
      <color256 URL="covers/256/2027.gif">Cover of Dummy</color256>
      <color16 URL="covers/16/2027.gif">Cover of Dummy</color16>
    </graphics>
    <price>8.99</price>
    <description>Torch songs over worn vinyl.</description>
  </cd>
  <cd>
    <ISBN>2028</ISBN>
    <title>Time Out</title>
    <artist>The Dave Brubeck Quartet</artist>
    <genre>Jazz</genre>
    <year>1959</year>
    <graphics>
      <color64K URL="covers/64K/2028.jpg">Cover of Time Out</color64K>
      <color256 URL="covers/256/2028.gif">Cover of Time Out</color256>
      <color16 URL="covers/16/2028.gif">Cover of Time Out</color16>
    </graphics>
    <price>7.99</price>
    <description>Cool jazz counted in fives and nines.</description>
  </cd>
  <cd>
    <ISBN>2029</ISBN>
    <title>Lemonade</title>
    <artist>Beyoncé</artist>
    <genre>R&amp;B</genre>
    <year>2016</year>
    <graphics>
      <color64K URL="covers/64K/2029.jpg">Cover of Lemonade</color64K>
      <color256 URL="covers/256/2029.gif">Cover of Lemonade</color256>
      <color16 URL="covers/16/2029.gif">Cover of Lemonade</color16>
    </graphics>
    <price>14.99</price>
    <description>Betrayal, anger and repair in twelve songs.</description>
  </cd>
  <cd>
    <ISBN>2030</ISBN>
    <title>Djangology</title>
    <artist>Django Reinhardt &amp; Stéphane Grappelli</artist>
    <genre>Jazz</genre>
    <year>1961</year>
    <graphics>
      <color64K URL="covers/64K/2030.jpg">Cover of Djangology</color64K>
      <color256 URL="covers/256/2030.gif">Cover of Djangology</color256>
      <color16 URL="covers/16/2030.gif">Cover of Djangology</color16>
    </graphics>
    <price>8.50</price>
    <description>Guitar and violin, reunited in Rome in 1949.</description>
  </cd>
</CDcatalog>
