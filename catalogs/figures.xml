<?xml version="1.0" encoding="UTF-8"?>
<figures tagline="What is on the shelves, counted from the catalogs themselves.">
  <catalog href="booklist.xml">Books</catalog>
  <catalog href="cdlist.xml">CDs</catalog>
  <catalog href="dvdlist.xml">DVDs</catalog>
</figures>
