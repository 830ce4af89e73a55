<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Bookcatalog SYSTEM "bookcatalog.dtd">
<Bookcatalog tagline="Novels, stories and science worth a second reading.">
  <book>
    <ISBN>1001</ISBN>
    <title>Les Misérables</title>
    <author_firstname>Victor</author_firstname>
    <author_lastname>Hugo</author_lastname>
    <genre>Novel</genre>
    <year>1862</year>
    <graphics>
      <color64K URL="covers/64K/1001.jpg">Cover of Les Misérables</color64K>
      <color256 URL="covers/256/1001.gif">Cover of Les Misérables</color256>
      <color16 URL="covers/16/1001.gif">Cover of Les Misérables</color16>
    </graphics>
    <price>12.99</price>
    <description>A paroled convict builds a new life while one inspector refuses to forget the old one.</description>
  </book>
  <book>
    <ISBN>1002</ISBN>
    <title>Cien años de soledad</title>
    <author_firstname>Gabriel</author_firstname>
    <author_lastname>García Márquez</author_lastname>
    <genre>Novel</genre>
    <year>1967</year>
    <graphics>
      <color64K URL="covers/64K/1002.jpg">Cover of Cien años de soledad</color64K>
      <color256 URL="covers/256/1002.gif">Cover of Cien años de soledad</color256>
      <color16 URL="covers/16/1002.gif">Cover of Cien años de soledad</color16>
    </graphics>
    <price>14.50</price>
    <description>Seven generations of the Buendía family, from the founding of Macondo to its end.</description>
  </book>
  <book>
    <ISBN>1003</ISBN>
    <title>Jane Eyre</title>
    <author_firstname>Charlotte</author_firstname>
    <author_lastname>Brontë</author_lastname>
    <genre>Novel</genre>
    <year>1847</year>
    <graphics>
      <color64K URL="covers/64K/1003.jpg">Cover of Jane Eyre</color64K>
      <color256 URL="covers/256/1003.gif">Cover of Jane Eyre</color256>
      <color16 URL="covers/16/1003.gif">Cover of Jane Eyre</color16>
    </graphics>
    <price>9.99</price>
    <description>A governess finds love at Thornfield Hall, and learns what is kept upstairs.</description>
  </book>
  <book>
    <ISBN>1004</ISBN>
    <title>Don Quixote</title>
    <author_firstname>Miguel</author_firstname>
    <author_lastname>de Cervantes</author_lastname>
    <genre>Novel</genre>
    <year>1605</year>
    <graphics>
      <color64K URL="covers/64K/1004.jpg">Cover of Don Quixote</color64K>
      <color256 URL="covers/256/1004.gif">Cover of Don Quixote</color256>
      <color16 URL="covers/16/1004.gif">Cover of Don Quixote</color16>
    </graphics>
    <price>13.99</price>
    <description>A gentleman reads too many romances and rides out to put the world right.</description>
  </book>
  <book>
    <ISBN>1005</ISBN>
    <title>Pride and Prejudice</title>
    <author_firstname>Jane</author_firstname>
    <author_lastname>Austen</author_lastname>
    <genre>Novel</genre>
    <year>1813</year>
    <graphics>
      <color64K URL="covers/64K/1005.jpg">Cover of Pride and Prejudice</color64K>
      <color256 URL="covers/256/1005.gif">Cover of Pride and Prejudice</color256>
      <color16 URL="covers/16/1005.gif">Cover of Pride and Prejudice</color16>
    </graphics>
    <price>7.99</price>
    <description>Elizabeth Bennet revises her first impression of a very rich man.</description>
  </book>
  <book>
    <ISBN>1006</ISBN>
    <title>The Trial</title>
    <author_firstname>Franz</author_firstname>
    <author_lastname>Kafka</author_lastname>
    <genre>Novel</genre>
    <year>1925</year>
    <graphics>
      <color64K URL="covers/64K/1006.jpg">Cover of The Trial</color64K>
      <color256 URL="covers/256/1006.gif">Cover of The Trial</color256>
      <color16 URL="covers/16/1006.gif">Cover of The Trial</color16>
    </graphics>
    <price>8.99</price>
    <description>Josef K. is arrested one morning and never told the charge.</description>
  </book>
  <book>
    <ISBN>1007</ISBN>
    <title>Things Fall Apart</title>
    <author_firstname>Chinua</author_firstname>
    <author_lastname>Achebe</author_lastname>
    <genre>Novel</genre>
    <year>1958</year>
    <graphics>
      <color64K URL="covers/64K/1007.jpg">Cover of Things Fall Apart</color64K>
      <color256 URL="covers/256/1007.gif">Cover of Things Fall Apart</color256>
      <color16 URL="covers/16/1007.gif">Cover of Things Fall Apart</color16>
    </graphics>
    <price>10.99</price>
    <description>A proud Igbo wrestler meets the missionaries and magistrates who will unmake his village.</description>
  </book>
  <book>
    <ISBN>1008</ISBN>
    <title>L’Étranger</title>
    <author_firstname>Albert</author_firstname>
    <author_lastname>Camus</author_lastname>
    <genre>Novel</genre>
    <year>1942</year>
    <graphics>
      <color64K URL="covers/64K/1008.jpg">Cover of L’Étranger</color64K>
      <color256 URL="covers/256/1008.gif">Cover of L’Étranger</color256>
      <color16 URL="covers/16/1008.gif">Cover of L’Étranger</color16>
    </graphics>
    <price>8.50</price>
    <description>A clerk in Algiers is tried for a killing, and judged for not crying at a funeral.</description>
  </book>
  <book>
    <ISBN>1009</ISBN>
    <title>Solaris</title>
    <author_firstname>Stanisław</author_firstname>
    <author_lastname>Lem</author_lastname>
    <genre>Science fiction</genre>
    <year>1961</year>
    <graphics>
      <color64K URL="covers/64K/1009.jpg">Cover of Solaris</color64K>
      <color256 URL="covers/256/1009.gif">Cover of Solaris</color256>
      <color16 URL="covers/16/1009.gif">Cover of Solaris</color16>
    </graphics>
    <price>11.99</price>
    <description>Scientists study a living ocean, which studies them back.</description>
  </book>
  <book>
    <ISBN>1010</ISBN>
    <title>The Left Hand of Darkness</title>
    <author_firstname>Ursula K.</author_firstname>
    <author_lastname>Le Guin</author_lastname>
    <genre>Science fiction</genre>
    <year>1969</year>
    <graphics>
      <color64K URL="covers/64K/1010.jpg">Cover of The Left Hand of Darkness</color64K>
      <color256 URL="covers/256/1010.gif">Cover of The Left Hand of Darkness</color256>
      <color16 URL="covers/16/1010.gif">Cover of The Left Hand of Darkness</color16>
    </graphics>
    <price>10.50</price>
    <description>An envoy crosses the ice of a planet whose people have no fixed sex.</description>
  </book>
  <book>
    <ISBN>1011</ISBN>
    <title>Gödel, Escher, Bach</title>
    <author_firstname>Douglas</author_firstname>
    <author_lastname>Hofstadter</author_lastname>
    <genre>Science</genre>
    <year>1979</year>
    <graphics>
      <color64K URL="covers/64K/1011.jpg">Cover of Gödel, Escher, Bach</color64K>
      <color256 URL="covers/256/1011.gif">Cover of Gödel, Escher, Bach</color256>
      <color16 URL="covers/16/1011.gif">Cover of Gödel, Escher, Bach</color16>
    </graphics>
    <price>21.00</price>
    <description>Fugues, drawings and proofs show how a system comes to speak of itself.</description>
  </book>
  <book>
    <ISBN>1012</ISBN>
    <title>Ficciones</title>
    <author_firstname>Jorge Luis</author_firstname>
    <author_lastname>Borges</author_lastname>
    <genre>Stories</genre>
    <year>1944</year>
    <graphics>
      <color64K URL="covers/64K/1012.jpg">Cover of Ficciones</color64K>
      <color256 URL="covers/256/1012.gif">Cover of Ficciones</color256>
      <color16 URL="covers/16/1012.gif">Cover of Ficciones</color16>
    </graphics>
    <price>11.50</price>
    <description>An endless library, a forking garden and reviews of books that were never written.</description>
  </book>
  <book>
    <ISBN>1013</ISBN>
    <title>Mrs Dalloway</title>
    <author_firstname>Virginia</author_firstname>
    <author_lastname>Woolf</author_lastname>
    <genre>Novel</genre>
    <year>1925</year>
    <graphics>
      <color64K URL="covers/64K/1013.jpg">Cover of Mrs Dalloway</color64K>
      <color256 URL="covers/256/1013.gif">Cover of Mrs Dalloway</color256>
      <color16 URL="covers/16/1013.gif">Cover of Mrs Dalloway</color16>
    </graphics>
    <price>8.99</price>
    <description>One June day in London, from buying the flowers to the end of the party.</description>
  </book>
  <book>
    <ISBN>1014</ISBN>
    <title>Germinal</title>
    <author_firstname>Émile</author_firstname>
    <author_lastname>Zola</author_lastname>
    <genre>Novel</genre>
    <year>1885</year>
    <graphics>
      <color64K URL="covers/64K/1014.jpg">Cover of Germinal</color64K>
      <color256 URL="covers/256/1014.gif">Cover of Germinal</color256>
      <color16 URL="covers/16/1014.gif">Cover of Germinal</color16>
    </graphics>
    <price>9.50</price>
    <description>Miners in northern France strike through a hungry winter.</description>
  </book>
  <book>
    <ISBN>1015</ISBN>
    <title>The Master and Margarita</title>
    <author_firstname>Mikhail</author_firstname>
    <author_lastname>Bulgakov</author_lastname>
    <genre>Novel</genre>
    <year>1967</year>
    <graphics>
      <color64K URL="covers/64K/1015.jpg">Cover of The Master and Margarita</color64K>
      <color256 URL="covers/256/1015.gif">Cover of The Master and Margarita</color256>
      <color16 URL="covers/16/1015.gif">Cover of The Master and Margarita</color16>
    </graphics>
    <price>12.00</price>
    <description>The devil visits Moscow with a very large cat.</description>
  </book>
  <book>
    <ISBN>1016</ISBN>
    <title>Beloved</title>
    <author_firstname>Toni</author_firstname>
    <author_lastname>Morrison</author_lastname>
    <genre>Novel</genre>
    <year>1987</year>
    <graphics>
      <color64K URL="covers/64K/1016.jpg">Cover of Beloved</color64K>
      <color256 URL="covers/256/1016.gif">Cover of Beloved</color256>
      <color16 URL="covers/16/1016.gif">Cover of Beloved</color16>
    </graphics>
    <price>13.50</price>
    <description>A woman who escaped slavery is haunted by the daughter she lost.</description>
  </book>
  <book>
    <ISBN>1017</ISBN>
    <title>Le Petit Prince</title>
    <author_firstname>Antoine</author_firstname>
    <author_lastname>de Saint-Exupéry</author_lastname>
    <genre>Children</genre>
    <year>1943</year>
    <graphics>
      <color64K URL="covers/64K/1017.jpg">Cover of Le Petit Prince</color64K>
      <color256 URL="covers/256/1017.gif">Cover of Le Petit Prince</color256>
      <color16 URL="covers/16/1017.gif">Cover of Le Petit Prince</color16>
    </graphics>
    <price>7.50</price>
    <description>A stranded pilot is asked to draw a sheep.</description>
  </book>
  <book>
    <ISBN>1018</ISBN>
    <title>Frankenstein</title>
    <author_firstname>Mary</author_firstname>
    <author_lastname>Shelley</author_lastname>
    <genre>Gothic</genre>
    <year>1818</year>
    <graphics>
      <color64K URL="covers/64K/1018.jpg">Cover of Frankenstein</color64K>
      <color256 URL="covers/256/1018.gif">Cover of Frankenstein</color256>
      <color16 URL="covers/16/1018.gif">Cover of Frankenstein</color16>
    </graphics>
    <price>6.99</price>
    <description>A student makes a living being and runs away from it.</description>
  </book>
  <book>
    <ISBN>1019</ISBN>
    <title>The Name of the Rose</title>
    <author_firstname>Umberto</author_firstname>
    <author_lastname>Eco</author_lastname>
    <genre>Mystery</genre>
    <year>1980</year>
    <graphics>
      <color64K URL="covers/64K/1019.jpg">Cover of The Name of the Rose</color64K>
      <color256 URL="covers/256/1019.gif">Cover of The Name of the Rose</color256>
      <color16 URL="covers/16/1019.gif">Cover of The Name of the Rose</color16>
    </graphics>
    <price>14.99</price>
    <description>A friar follows a trail of deaths to the centre of an abbey’s library.</description>
  </book>
  <book>
    <ISBN>1020</ISBN>
    <title>Independent People</title>
    <author_firstname>Halldór</author_firstname>
    <author_lastname>Laxness</author_lastname>
    <genre>Novel</genre>
    <year>1934</year>
    <graphics>
      <color64K URL="covers/64K/1020.jpg">Cover of Independent People</color64K>
      <color256 URL="covers/256/1020.gif">Cover of Independent People</color256>
      <color16 URL="covers/16/1020.gif">Cover of Independent People</color16>
    </graphics>
    <price>13.00</price>
    <description>An Icelandic sheep farmer gives up everything to owe nothing.</description>
  </book>
  <book>
    <ISBN>1021</ISBN>
    <title>Blindness</title>
    <author_firstname>José</author_firstname>
    <author_lastname>Saramago</author_lastname>
    <genre>Novel</genre>
    <year>1995</year>
    <graphics>
      <color64K URL="covers/64K/1021.jpg">Cover of Blindness</color64K>
      <color256 URL="covers/256/1021.gif">Cover of Blindness</color256>
      <color16 URL="covers/16/1021.gif">Cover of Blindness</color16>
    </graphics>
    <price>12.50</price>
    <description>A city loses its sight, except for one woman.</description>
  </book>
  <book>
    <ISBN>1022</ISBN>
    <title>My Name Is Red</title>
    <author_firstname>Orhan</author_firstname>
    <author_lastname>Pamuk</author_lastname>
    <genre>Mystery</genre>
    <year>1998</year>
    <graphics>
      <color64K URL="covers/64K/1022.jpg">Cover of My Name Is Red</color64K>
      <color256 URL="covers/256/1022.gif">Cover of My Name Is Red</color256>
      <color16 URL="covers/16/1022.gif">Cover of My Name Is Red</color16>
    </graphics>
    <price>13.99</price>
    <description>A murder divides the sultan’s miniature painters in Istanbul.</description>
  </book>
  <book>
    <ISBN>1023</ISBN>
    <title>Moby-Dick</title>
    <author_firstname>Herman</author_firstname>
    <author_lastname>Melville</author_lastname>
    <genre>Novel</genre>
    <year>1851</year>
    <graphics>
      <color64K URL="covers/64K/1023.jpg">Cover of Moby-Dick</color64K>
      <color256 URL="covers/256/1023.gif">Cover of Moby-Dick</color256>
      <color16 URL="covers/16/1023.gif">Cover of Moby-Dick</color16>
    </graphics>
    <price>10.99</price>
    <description>A captain steers his whaler and its crew after one white whale.</description>
  </book>
  <book>
    <ISBN>1024</ISBN>
    <title>The Summer Book</title>
    <author_firstname>Tove</author_firstname>
    <author_lastname>Jansson</author_lastname>
    <genre>Novel</genre>
    <year>1972</year>
    <graphics>
      <color64K URL="covers/64K/1024.jpg">Cover of The Summer Book</color64K>
      <color256 URL="covers/256/1024.gif">Cover of The Summer Book</color256>
      <color16 URL="covers/16/1024.gif">Cover of The Summer Book</color16>
    </graphics>
    <price>11.00</price>
    <description>A girl and her grandmother spend a summer on a very small island.</description>
  </book>
  <book>
    <ISBN>1025</ISBN>
    <title>War with the Newts</title>
    <author_firstname>Karel</author_firstname>
    <author_lastname>Čapek</author_lastname>
    <genre>Science fiction</genre>
    <year>1936</year>
    <graphics>
      <color64K URL="covers/64K/1025.jpg">Cover of War with the Newts</color64K>
      <color256 URL="covers/256/1025.gif">Cover of War with the Newts</color256>
      <color16 URL="covers/16/1025.gif">Cover of War with the Newts</color16>
    </graphics>
    <price>10.00</price>
    <description>Humanity finds cheap labour in the sea and sells it explosives.</description>
  </book>
  <book>
    <ISBN>1026</ISBN>
    <title>Snow Country</title>
    <author_firstname>Yasunari</author_firstname>
    <author_lastname>Kawabata</author_lastname>
    <genre>Novel</genre>
    <year>1948</year>
    <graphics>
      <color64K URL="covers/64K/1026.jpg">Cover of Snow Country</color64K>
      <color256 URL="covers/256/1026.gif">Cover of Snow Country</color256>
      <color16 URL="covers/16/1026.gif">Cover of Snow Country</color16>
    </graphics>
    <price>11.50</price>
    <description>An idle man from Tokyo returns each year to a mountain spa and its geisha.</description>
  </book>
  <book>
    <ISBN>1027</ISBN>
    <title>Silent Spring</title>
    <author_firstname>Rachel</author_firstname>
    <author_lastname>Carson</author_lastname>
    <genre>Science</genre>
    <year>1962</year>
    <graphics>
      <color64K URL="covers/64K/1027.jpg">Cover of Silent Spring</color64K>
      <color256 URL="covers/256/1027.gif">Cover of Silent Spring</color256>
      <color16 URL="covers/16/1027.gif">Cover of Silent Spring</color16>
    </graphics>
    <price>12.99</price>
    <description>What pesticides do to birds, rivers and people.</description>
  </book>
  <book>
    <ISBN>1028</ISBN>
    <title>The Tin Drum</title>
    <author_firstname>Günter</author_firstname>
    <author_lastname>Grass</author_lastname>
    <genre>Novel</genre>
    <year>1959</year>
    <graphics>
      <color64K URL="covers/64K/1028.jpg">Cover of The Tin Drum</color64K>
      <color256 URL="covers/256/1028.gif">Cover of The Tin Drum</color256>
      <color16 URL="covers/16/1028.gif">Cover of The Tin Drum</color16>
    </graphics>
    <price>14.00</price>
    <description>Oskar stops growing at three and drums his way through wartime Danzig.</description>
  </book>
  <book>
    <ISBN>1029</ISBN>
    <title>Pedro Páramo</title>
    <author_firstname>Juan</author_firstname>
    <author_lastname>Rulfo</author_lastname>
    <genre>Novel</genre>
    <year>1955</year>
    <graphics>
      <color64K URL="covers/64K/1029.jpg">Cover of Pedro Páramo</color64K>
      <color256 URL="covers/256/1029.gif">Cover of Pedro Páramo</color256>
      <color16 URL="covers/16/1029.gif">Cover of Pedro Páramo</color16>
    </graphics>
    <price>9.99</price>
    <description>A son looks for his father in a town where only the dead still talk.</description>
  </book>
  <book>
    <ISBN>1030</ISBN>
    <title>Invisible Cities</title>
    <author_firstname>Italo</author_firstname>
    <author_lastname>Calvino</author_lastname>
    <genre>Stories</genre>
    <year>1972</year>
    <graphics>
      <color64K URL="covers/64K/1030.jpg">Cover of Invisible Cities</color64K>
      <color256 URL="covers/256/1030.gif">Cover of Invisible Cities</color256>
      <color16 URL="covers/16/1030.gif">Cover of Invisible Cities</color16>
    </graphics>
    <price>10.50</price>
    <description>Marco Polo describes fifty-five cities, which may all be Venice.</description>
  </book>
</Bookcatalog>
