<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE DVDcatalog SYSTEM "dvdcatalog.dtd">
<DVDcatalog tagline="A century of cinema, from Berlin to Seoul.">
  <dvd>
    <ISBN>3001</ISBN>
    <title>Amélie</title>
    <director_firstname>Jean-Pierre</director_firstname>
    <director_lastname>Jeunet</director_lastname>
    <studio>UGC</studio>
    <year>2001</year>
    <graphics>
      <color64K URL="covers/64K/3001.jpg">Cover of Amélie</color64K>
      <color256 URL="covers/256/3001.gif">Cover of Amélie</color256>
      <color16 URL="covers/16/3001.gif">Cover of Amélie</color16>
    </graphics>
    <price>9.99</price>
    <description>A shy waitress in Montmartre secretly repairs other people’s lives.</description>
  </dvd>
  <dvd>
    <ISBN>3002</ISBN>
    <title>Casablanca</title>
    <director_firstname>Michael</director_firstname>
    <director_lastname>Curtiz</director_lastname>
    <studio>Warner Bros.</studio>
    <year>1942</year>
    <graphics>
      <color64K URL="covers/64K/3002.jpg">Cover of Casablanca</color64K>
      <color256 URL="covers/256/3002.gif">Cover of Casablanca</color256>
      <color16 URL="covers/16/3002.gif">Cover of Casablanca</color16>
    </graphics>
    <price>7.99</price>
    <description>A nightclub owner holds two letters of transit and one old grudge.</description>
  </dvd>
  <dvd>
    <ISBN>3003</ISBN>
    <title>Seven Samurai</title>
    <director_firstname>Akira</director_firstname>
    <director_lastname>Kurosawa</director_lastname>
    <studio>Toho</studio>
    <year>1954</year>
    <graphics>
      <color64K URL="covers/64K/3003.jpg">Cover of Seven Samurai</color64K>
      <color256 URL="covers/256/3003.gif">Cover of Seven Samurai</color256>
      <color16 URL="covers/16/3003.gif">Cover of Seven Samurai</color16>
    </graphics>
    <price>16.99</price>
    <description>Farmers hire swordsmen and pay them in rice.</description>
  </dvd>
  <dvd>
    <ISBN>3004</ISBN>
    <title>Volver</title>
    <director_firstname>Pedro</director_firstname>
    <director_lastname>Almodóvar</director_lastname>
    <studio>El Deseo</studio>
    <year>2006</year>
    <graphics>
      <color64K URL="covers/64K/3004.jpg">Cover of Volver</color64K>
      <color256 URL="covers/256/3004.gif">Cover of Volver</color256>
      <color16 URL="covers/16/3004.gif">Cover of Volver</color16>
    </graphics>
    <price>10.99</price>
    <description>A mother comes back from the dead to tidy up.</description>
  </dvd>
  <dvd>
    <ISBN>3005</ISBN>
    <title>Spirited Away</title>
    <director_firstname>Hayao</director_firstname>
    <director_lastname>Miyazaki</director_lastname>
    <studio>Studio Ghibli</studio>
    <year>2001</year>
    <graphics>
      <color64K URL="covers/64K/3005.jpg">Cover of Spirited Away</color64K>
      <color256 URL="covers/256/3005.gif">Cover of Spirited Away</color256>
      <color16 URL="covers/16/3005.gif">Cover of Spirited Away</color16>
    </graphics>
    <price>14.99</price>
    <description>A girl works in a bathhouse for spirits to win her parents back.</description>
  </dvd>
  <dvd>
    <ISBN>3006</ISBN>
    <title>8½</title>
    <director_firstname>Federico</director_firstname>
    <director_lastname>Fellini</director_lastname>
    <studio>Cineriz</studio>
    <year>1963</year>
    <graphics>
      <color64K URL="covers/64K/3006.jpg">Cover of 8½</color64K>
      <color256 URL="covers/256/3006.gif">Cover of 8½</color256>
      <color16 URL="covers/16/3006.gif">Cover of 8½</color16>
    </graphics>
    <price>15.50</price>
    <description>A director with a set, a cast and no film.</description>
  </dvd>
  <dvd>
    <ISBN>3007</ISBN>
    <title>Metropolis</title>
    <director_firstname>Fritz</director_firstname>
    <director_lastname>Lang</director_lastname>
    <studio>UFA</studio>
    <year>1927</year>
    <graphics>
      <color64K URL="covers/64K/3007.jpg">Cover of Metropolis</color64K>
      <color256 URL="covers/256/3007.gif">Cover of Metropolis</color256>
      <color16 URL="covers/16/3007.gif">Cover of Metropolis</color16>
    </graphics>
    <price>12.99</price>
    <description>The city above meets the workers below.</description>
  </dvd>
  <dvd>
    <ISBN>3008</ISBN>
    <title>Cléo de 5 à 7</title>
    <director_firstname>Agnès</director_firstname>
    <director_lastname>Varda</director_lastname>
    <studio>Rome Paris Films</studio>
    <year>1962</year>
    <graphics>
      <color64K URL="covers/64K/3008.jpg">Cover of Cléo de 5 à 7</color64K>
      <color256 URL="covers/256/3008.gif">Cover of Cléo de 5 à 7</color256>
      <color16 URL="covers/16/3008.gif">Cover of Cléo de 5 à 7</color16>
    </graphics>
    <price>13.99</price>
    <description>A singer walks through Paris, waiting for a test result.</description>
  </dvd>
  <dvd>
    <ISBN>3009</ISBN>
    <title>Vertigo</title>
    <director_firstname>Alfred</director_firstname>
    <director_lastname>Hitchcock</director_lastname>
    <studio>Paramount</studio>
    <year>1958</year>
    <graphics>
      <color64K URL="covers/64K/3009.jpg">Cover of Vertigo</color64K>
      <color256 URL="covers/256/3009.gif">Cover of Vertigo</color256>
      <color16 URL="covers/16/3009.gif">Cover of Vertigo</color16>
    </graphics>
    <price>8.99</price>
    <description>A detective afraid of heights falls for the woman he is following.</description>
  </dvd>
  <dvd>
    <ISBN>3010</ISBN>
    <title>Y tu mamá también</title>
    <director_firstname>Alfonso</director_firstname>
    <director_lastname>Cuarón</director_lastname>
    <studio>Anhelo</studio>
    <year>2001</year>
    <graphics>
      <color64K URL="covers/64K/3010.jpg">Cover of Y tu mamá también</color64K>
      <color256 URL="covers/256/3010.gif">Cover of Y tu mamá también</color256>
      <color16 URL="covers/16/3010.gif">Cover of Y tu mamá también</color16>
    </graphics>
    <price>11.50</price>
    <description>Two friends drive to a beach that they have made up.</description>
  </dvd>
  <dvd>
    <ISBN>3011</ISBN>
    <title>2001: A Space Odyssey</title>
    <director_firstname>Stanley</director_firstname>
    <director_lastname>Kubrick</director_lastname>
    <studio>MGM</studio>
    <year>1968</year>
    <graphics>
      <color64K URL="covers/64K/3011.jpg">Cover of 2001: A Space Odyssey</color64K>
      <color256 URL="covers/256/3011.gif">Cover of 2001: A Space Odyssey</color256>
      <color16 URL="covers/16/3011.gif">Cover of 2001: A Space Odyssey</color16>
    </graphics>
    <price>9.99</price>
    <description>From the first tool to Jupiter, with a computer that will not open the door.</description>
  </dvd>
  <dvd>
    <ISBN>3012</ISBN>
    <title>The Piano</title>
    <director_firstname>Jane</director_firstname>
    <director_lastname>Campion</director_lastname>
    <studio>Ciby 2000</studio>
    <year>1993</year>
    <graphics>
      <color64K URL="covers/64K/3012.jpg">Cover of The Piano</color64K>
      <color256 URL="covers/256/3012.gif">Cover of The Piano</color256>
      <color16 URL="covers/16/3012.gif">Cover of The Piano</color16>
    </graphics>
    <price>9.50</price>
    <description>A woman who does not speak bargains for her piano, key by key.</description>
  </dvd>
  <dvd>
    <ISBN>3013</ISBN>
    <title>Amadeus</title>
    <director_firstname>Miloš</director_firstname>
    <director_lastname>Forman</director_lastname>
    <studio>Orion</studio>
    <year>1984</year>
    <graphics>
      <color64K URL="covers/64K/3013.jpg">Cover of Amadeus</color64K>
      <color256 URL="covers/256/3013.gif">Cover of Amadeus</color256>
      <color16 URL="covers/16/3013.gif">Cover of Amadeus</color16>
    </graphics>
    <price>10.99</price>
    <description>The one man who can hear Mozart’s genius cannot forgive it.</description>
  </dvd>
  <dvd>
    <ISBN>3014</ISBN>
    <title>In the Mood for Love</title>
    <director_firstname>Wong</director_firstname>
    <director_lastname>Kar-wai</director_lastname>
    <studio>Jet Tone</studio>
    <year>2000</year>
    <graphics>
      <color64K URL="covers/64K/3014.jpg">Cover of In the Mood for Love</color64K>
      <color256 URL="covers/256/3014.gif">Cover of In the Mood for Love</color256>
      <color16 URL="covers/16/3014.gif">Cover of In the Mood for Love</color16>
    </graphics>
    <price>14.50</price>
    <description>Two neighbours find that their spouses are lovers.</description>
  </dvd>
  <dvd>
    <ISBN>3015</ISBN>
    <title>The 400 Blows</title>
    <director_firstname>François</director_firstname>
    <director_lastname>Truffaut</director_lastname>
    <studio>Les Films du Carrosse</studio>
    <year>1959</year>
    <graphics>
      <color64K URL="covers/64K/3015.jpg">Cover of The 400 Blows</color64K>
      <color256 URL="covers/256/3015.gif">Cover of The 400 Blows</color256>
      <color16 URL="covers/16/3015.gif">Cover of The 400 Blows</color16>
    </graphics>
    <price>12.50</price>
    <description>A boy skips school and ends up at the sea.</description>
  </dvd>
  <dvd>
    <ISBN>3016</ISBN>
    <title>Singin’ in the Rain</title>
    <director_firstname>Stanley</director_firstname>
    <director_lastname>Donen</director_lastname>
    <studio>MGM</studio>
    <year>1952</year>
    <graphics>
      <color64K URL="covers/64K/3016.jpg">Cover of Singin’ in the Rain</color64K>
      <color256 URL="covers/256/3016.gif">Cover of Singin’ in the Rain</color256>
      <color16 URL="covers/16/3016.gif">Cover of Singin’ in the Rain</color16>
    </graphics>
    <price>7.99</price>
    <description>Hollywood learns to talk, and one star should not.</description>
  </dvd>
  <dvd>
    <ISBN>3017</ISBN>
    <title>Parasite</title>
    <director_firstname>Bong</director_firstname>
    <director_lastname>Joon-ho</director_lastname>
    <studio>Barunson E&amp;A</studio>
    <year>2019</year>
    <graphics>
      <color64K URL="covers/64K/3017.jpg">Cover of Parasite</color64K>
      <color256 URL="covers/256/3017.gif">Cover of Parasite</color256>
      <color16 URL="covers/16/3017.gif">Cover of Parasite</color16>
    </graphics>
    <price>13.99</price>
    <description>A poor family takes every job in a rich one’s house.</description>
  </dvd>
  <dvd>
    <ISBN>3018</ISBN>
    <title>Three Colours: Blue</title>
    <director_firstname>Krzysztof</director_firstname>
    <director_lastname>Kieślowski</director_lastname>
    <studio>MK2</studio>
    <year>1993</year>
    <graphics>
      <color64K URL="covers/64K/3018.jpg">Cover of Three Colours: Blue</color64K>
      <color256 URL="covers/256/3018.gif">Cover of Three Colours: Blue</color256>
      <color16 URL="covers/16/3018.gif">Cover of Three Colours: Blue</color16>
    </graphics>
    <price>12.99</price>
    <description>A composer’s widow tries to live with no ties at all.</description>
  </dvd>
  <dvd>
    <ISBN>3019</ISBN>
    <title>Pather Panchali</title>
    <director_firstname>Satyajit</director_firstname>
    <director_lastname>Ray</director_lastname>
    <studio>Government of West Bengal</studio>
    <year>1955</year>
    <graphics>
      <color64K URL="covers/64K/3019.jpg">Cover of Pather Panchali</color64K>
      <color256 URL="covers/256/3019.gif">Cover of Pather Panchali</color256>
      <color16 URL="covers/16/3019.gif">Cover of Pather Panchali</color16>
    </graphics>
    <price>15.99</price>
    <description>A brother and sister grow up in a Bengali village.</description>
  </dvd>
  <dvd>
    <ISBN>3020</ISBN>
    <title>Alien</title>
    <director_firstname>Ridley</director_firstname>
    <director_lastname>Scott</director_lastname>
    <studio>20th Century Fox</studio>
    <year>1979</year>
    <graphics>
      <color64K URL="covers/64K/3020.jpg">Cover of Alien</color64K>
      <color256 URL="covers/256/3020.gif">Cover of Alien</color256>
      <color16 URL="covers/16/3020.gif">Cover of Alien</color16>
    </graphics>
    <price>8.50</price>
    <description>A freighter answers a signal and takes on a passenger.</description>
  </dvd>
  <dvd>
    <ISBN>3021</ISBN>
    <title>The Seventh Seal</title>
    <director_firstname>Ingmar</director_firstname>
    <director_lastname>Bergman</director_lastname>
    <studio>Svensk Filmindustri</studio>
    <year>1957</year>
    <graphics>
      <color64K URL="covers/64K/3021.jpg">Cover of The Seventh Seal</color64K>
      <color256 URL="covers/256/3021.gif">Cover of The Seventh Seal</color256>
      <color16 URL="covers/16/3021.gif">Cover of The Seventh Seal</color16>
    </graphics>
    <price>13.50</price>
    <description>A knight home from the Crusades plays chess with Death.</description>
  </dvd>
  <dvd>
    <ISBN>3022</ISBN>
    <title>Babette’s Feast</title>
    <director_firstname>Gabriel</director_firstname>
    <director_lastname>Axel</director_lastname>
    <studio>Nordisk Film</studio>
    <year>1987</year>
    <graphics>
      <color64K URL="covers/64K/3022.jpg">Cover of Babette’s Feast</color64K>
      <color256 URL="covers/256/3022.gif">Cover of Babette’s Feast</color256>
      <color16 URL="covers/16/3022.gif">Cover of Babette’s Feast</color16>
    </graphics>
    <price>11.99</price>
    <description>A refugee spends her lottery prize on one dinner.</description>
  </dvd>
  <dvd>
    <ISBN>3023</ISBN>
    <title>Do the Right Thing</title>
    <director_firstname>Spike</director_firstname>
    <director_lastname>Lee</director_lastname>
    <studio>Universal</studio>
    <year>1989</year>
    <graphics>
      <color64K URL="covers/64K/3023.jpg">Cover of Do the Right Thing</color64K>
      <color256 URL="covers/256/3023.gif">Cover of Do the Right Thing</color256>
      <color16 URL="covers/16/3023.gif">Cover of Do the Right Thing</color16>
    </graphics>
    <price>9.99</price>
    <description>The hottest day of the year on one Brooklyn block.</description>
  </dvd>
  <dvd>
    <ISBN>3024</ISBN>
    <title>Mon Oncle</title>
    <director_firstname>Jacques</director_firstname>
    <director_lastname>Tati</director_lastname>
    <studio>Gaumont</studio>
    <year>1958</year>
    <graphics>
      <color64K URL="covers/64K/3024.jpg">Cover of Mon Oncle</color64K>
      <color256 URL="covers/256/3024.gif">Cover of Mon Oncle</color256>
      <color16 URL="covers/16/3024.gif">Cover of Mon Oncle</color16>
    </graphics>
    <price>12.00</price>
    <description>Monsieur Hulot is defeated by a modern kitchen.</description>
  </dvd>
  <dvd>
    <ISBN>3025</ISBN>
    <title>Wings of Desire</title>
    <director_firstname>Wim</director_firstname>
    <director_lastname>Wenders</director_lastname>
    <studio>Road Movies</studio>
    <year>1987</year>
    <graphics>
      <color64K URL="covers/64K/3025.jpg">Cover of Wings of Desire</color64K>
      <color256 URL="covers/256/3025.gif">Cover of Wings of Desire</color256>
      <color16 URL="covers/16/3025.gif">Cover of Wings of Desire</color16>
    </graphics>
    <price>12.99</price>
    <description>An angel over Berlin wants to taste coffee.</description>
  </dvd>
  <dvd>
    <ISBN>3026</ISBN>
    <title>Fargo</title>
    <director_firstname>Joel</director_firstname>
    <director_lastname>Coen</director_lastname>
    <studio>Working Title</studio>
    <year>1996</year>
    <graphics>
      <color64K URL="covers/64K/3026.jpg">Cover of Fargo</color64K>
      <color256 URL="covers/256/3026.gif">Cover of Fargo</color256>
      <color16 URL="covers/16/3026.gif">Cover of Fargo</color16>
    </graphics>
    <price>7.50</price>
    <description>A kidnapping goes wrong in the snow, and a polite police chief follows.</description>
  </dvd>
  <dvd>
    <ISBN>3027</ISBN>
    <title>Central Station</title>
    <director_firstname>Walter</director_firstname>
    <director_lastname>Salles</director_lastname>
    <studio>VideoFilmes</studio>
    <year>1998</year>
    <graphics>
      <color64K URL="covers/64K/3027.jpg">Cover of Central Station</color64K>
      <color256 URL="covers/256/3027.gif">Cover of Central Station</color256>
      <color16 URL="covers/16/3027.gif">Cover of Central Station</color16>
    </graphics>
    <price>10.50</price>
    <description>A letter writer takes a boy across Brazil to find his father.</description>
  </dvd>
  <dvd>
    <ISBN>3028</ISBN>
    <title>Moolaadé</title>
    <director_firstname>Ousmane</director_firstname>
    <director_lastname>Sembène</director_lastname>
    <studio>Filmi Domirev</studio>
    <year>2004</year>
    <graphics>
      <color64K URL="covers/64K/3028.jpg">Cover of Moolaadé</color64K>
      <color256 URL="covers/256/3028.gif">Cover of Moolaadé</color256>
      <color16 URL="covers/16/3028.gif">Cover of Moolaadé</color16>
    </graphics>
    <price>14.00</price>
    <description>A woman shelters four girls behind a coloured rope.</description>
  </dvd>
  <dvd>
    <ISBN>3029</ISBN>
    <title>The Third Man</title>
    <director_firstname>Carol</director_firstname>
    <director_lastname>Reed</director_lastname>
    <studio>London Films</studio>
    <year>1949</year>
    <graphics>
      <color64K URL="covers/64K/3029.jpg">Cover of The Third Man</color64K>
      <color256 URL="covers/256/3029.gif">Cover of The Third Man</color256>
      <color16 URL="covers/16/3029.gif">Cover of The Third Man</color16>
    </graphics>
    <price>8.99</price>
    <description>A writer arrives in Vienna just in time for his friend’s funeral.</description>
  </dvd>
  <dvd>
    <ISBN>3030</ISBN>
    <title>Portrait of a Lady on Fire</title>
    <director_firstname>Céline</director_firstname>
    <director_lastname>Sciamma</director_lastname>
    <studio>Lilies Films</studio>
    <year>2019</year>
    <graphics>
      <color64K URL="covers/64K/3030.jpg">Cover of Portrait of a Lady on Fire</color64K>
      <color256 URL="covers/256/3030.gif">Cover of Portrait of a Lady on Fire</color256>
      <color16 URL="covers/16/3030.gif">Cover of Portrait of a Lady on Fire</color16>
    </graphics>
    <price>15.99</price>
    <description>A painter must study her subject without being seen to.</description>
  </dvd>
</DVDcatalog>
