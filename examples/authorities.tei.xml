<?xml version="1.0" encoding="UTF-8"?>
<!-- The lists that the keys of the invented records point to. The authors, works and places are real; the rest is invented. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="aldersey_authorities">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>People, places and works in the manuscripts of Aldersey College</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Aldersey College Library</publisher>
      </publicationStmt>
      <sourceDesc>
        <p>Born digital.</p>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <standOff>
    <listPerson>
      <person xml:id="person_boethius">
        <persName type="display">Boethius</persName>
        <persName type="variant">Anicius Manlius Severinus Boethius</persName>
        <persName type="variant">Boèce</persName>
        <death when="0524"/>
        <idno type="URI">http://viaf.org/viaf/100218964</idno>
      </person>
      <person xml:id="person_augustine">
        <persName type="display">Augustine, of Hippo</persName>
        <persName type="variant">Aurelius Augustinus</persName>
        <birth when="0354"/>
        <death when="0430"/>
      </person>
      <person xml:id="person_cicero">
        <persName type="display">Cicero, Marcus Tullius</persName>
        <birth when="-0106"/>
        <death when="-0043"/>
      </person>
      <person xml:id="person_neri">
        <persName type="display">Lorenzo di Neri</persName>
        <persName type="variant">Laurentius Nerii</persName>
      </person>
      <person xml:id="person_harcott">
        <persName type="display">Harcott, Sir Giles</persName>
        <birth when="1590"/>
        <death when="1655"/>
      </person>
      <person xml:id="person_thrale">
        <persName type="display">Thrale, Edmund</persName>
        <birth when="1748"/>
        <death when="1812"/>
      </person>
      <person xml:id="person_wyke">
        <persName type="display">Wyke, Harriet</persName>
        <birth when="1775"/>
        <death when="1850"/>
      </person>
    </listPerson>
    <listOrg>
      <org xml:id="org_valdambrini">
        <orgName type="display">Valdambrini family</orgName>
      </org>
    </listOrg>
    <listPlace>
      <place xml:id="place_england">
        <placeName type="display">England</placeName>
      </place>
      <place xml:id="place_france">
        <placeName type="display">France</placeName>
      </place>
      <place xml:id="place_italy">
        <placeName type="display">Italy</placeName>
      </place>
      <place xml:id="place_chester">
        <placeName type="display">Chester</placeName>
        <country key="place_england">England</country>
        <location><geo>53.19 -2.89</geo></location>
      </place>
      <place xml:id="place_florence">
        <placeName type="display">Florence</placeName>
        <placeName type="variant">Firenze</placeName>
        <country key="place_italy">Italy</country>
        <location><geo>43.77 11.25</geo></location>
      </place>
      <place xml:id="place_paris">
        <placeName type="display">Paris</placeName>
        <country key="place_france">France</country>
        <location><geo>48.86 2.35</geo></location>
      </place>
    </listPlace>
    <listBibl>
      <bibl xml:id="work_consolatio"><title type="uniform">De consolatione philosophiae</title></bibl>
      <bibl xml:id="work_enchiridion"><title type="uniform">Enchiridion</title></bibl>
      <bibl xml:id="work_soliloquia"><title type="uniform">Soliloquia</title></bibl>
      <bibl xml:id="work_amicitia"><title type="uniform">De amicitia</title></bibl>
      <bibl xml:id="work_hours"><title type="uniform">Hours of the Virgin</title></bibl>
    </listBibl>
  </standOff>
</TEI>
