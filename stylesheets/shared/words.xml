<?xml version="1.0" encoding="UTF-8"?>
<!-- The site's words in its other languages. They are model-translated. What is missing here stays English. -->
<words>
  <word en="Books" de="Bücher"/>
  <word en="From Austen to Zola" de="Von Austen bis Zola"/>
  <word en="From bossa nova to trip hop" de="Von Bossa Nova bis Trip-Hop"/>
  <word en="From silent film to today" de="Vom Stummfilm bis heute"/>
  <word en="The shop in figures" de="Der Laden in Zahlen"/>
  <word en="Figures" de="Zahlen"/>
  <word en="Books, music and film" de="Bücher, Musik und Film"/>
  <word en="One shop for the desk, the pocket and the phone with a keypad." de="Ein Laden für den Schreibtisch, die Hosentasche und das Tastenhandy."/>
  <word en="Catalogs" de="Kataloge"/>
  <word en="Pages" de="Seiten"/>
  <word en="Next" de="Weiter"/>
  <word en="Previous" de="Vorherige"/>
  <word en="Back" de="Zurück"/>
  <word en="Home" de="Start"/>
  <word en="of" de="von"/>
  <word en="All" de="Alle"/>
  <word en="Search" de="Suchen"/>
  <word en="Sort" de="Sortieren"/>
  <word en="Sort by" de="Sortieren nach"/>
  <word en="Sort and filter" de="Sortieren und filtern"/>
  <word en="(reversed)" de="(umgekehrt)"/>
  <word en="By" de="Nach"/>
  <word en="Words" de="Wörter"/>
  <word en="Find" de="Finden"/>
  <word en="Search all" de="Überall suchen"/>
  <word en="More" de="Mehr"/>
  <word en="under" de="unter"/>
  <word en="Nothing" de="Nichts"/>
  <word en="found for" de="gefunden für"/>
  <word en="Nothing here yet" de="Hier steht noch nichts"/>
  <word en="Untitled" de="Ohne Titel"/>
  <word en="Title" de="Titel"/>
  <word en="Year" de="Jahr"/>
  <word en="Price" de="Preis"/>
  <word en="Number" de="Nummer"/>
  <word en="First published" de="Erstmals erschienen"/>
  <word en="Released" de="Erschienen"/>
  <word en="Decade" de="Jahrzehnt"/>
  <word en="Items" de="Artikel"/>
  <word en="Average price" de="Mittlerer Preis"/>
  <word en="at" de="zu"/>
  <word en="Served by Trifold as" de="Von Trifold geliefert als"/>
  <word en="See all three devices" de="Alle drei Geräte ansehen"/>
  <word en="Also as" de="Auch als"/>
  <word en="Languages" de="Sprachen"/>
  <word en="Novels, stories and science worth a second reading." de="Romane, Erzählungen und Sachbücher zum Wiederlesen."/>
  <word en="Albums to play from the first track to the last." de="Alben zum Durchhören, vom ersten bis zum letzten Stück."/>
  <word en="A century of cinema, from Berlin to Seoul." de="Ein Jahrhundert Kino, von Berlin bis Seoul."/>
  <word en="What is on the shelves, counted from the catalogs themselves." de="Was in den Regalen steht, gezählt aus den Katalogen selbst."/>
</words>
