<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: the library, the manuscript and its owners do not exist. $8 ties each field to a unit (774) or a text (505). -->
<record xmlns="http://www.loc.gov/MARC21/slim">
  <leader>00000ntm a2200000 i 4500</leader>
  <controlfield tag="001">wex0002</controlfield>
  <controlfield tag="003">XxWexUL</controlfield>
  <controlfield tag="008">240312q12011450xx            000 0 lat d</controlfield>
  <datafield tag="040" ind1=" " ind2=" ">
    <subfield code="a">XxWexUL</subfield>
    <subfield code="b">eng</subfield>
    <subfield code="e">amremm</subfield>
    <subfield code="c">XxWexUL</subfield>
  </datafield>
  <datafield tag="245" ind1="0" ind2="0">
    <subfield code="a">Theological miscellany.</subfield>
  </datafield>
  <datafield tag="264" ind1=" " ind2="0">
    <subfield code="8">1\c</subfield>
    <subfield code="a">Paris,</subfield>
    <subfield code="c">[between 1201 and 1250]</subfield>
  </datafield>
  <datafield tag="264" ind1=" " ind2="0">
    <subfield code="8">2\c</subfield>
    <subfield code="a">Cologne,</subfield>
    <subfield code="c">[between 1440 and 1450]</subfield>
  </datafield>
  <datafield tag="300" ind1=" " ind2=" ">
    <subfield code="a">112 leaves ;</subfield>
    <subfield code="c">bound to 222 x 155 mm</subfield>
  </datafield>
  <datafield tag="300" ind1=" " ind2=" ">
    <subfield code="8">1\c</subfield>
    <subfield code="a">64 leaves :</subfield>
    <subfield code="b">parchment ;</subfield>
    <subfield code="c">210 x 145 (155 x 100) mm</subfield>
  </datafield>
  <datafield tag="300" ind1=" " ind2=" ">
    <subfield code="8">2\c</subfield>
    <subfield code="a">48 leaves :</subfield>
    <subfield code="b">paper ;</subfield>
    <subfield code="c">212 x 146 (150 x 95) mm</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">1\c</subfield>
    <subfield code="a">Collation: 1-8⁸.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">1\c</subfield>
    <subfield code="a">Layout: Written in 2 columns of 34 lines; ruled in lead.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">1\c</subfield>
    <subfield code="a">Script: Written in a Gothic textualis by one hand.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">2\c</subfield>
    <subfield code="a">Collation: 1-4¹².</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">2\c</subfield>
    <subfield code="a">Layout: Written in 1 column of 29 lines; frame-ruled in ink.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">2\c</subfield>
    <subfield code="a">Script: Written in a hybrida by one hand.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">2\c</subfield>
    <subfield code="a">Watermark: Bull's head with a star.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="8">3\c</subfield>
    <subfield code="a">Incipit: Eia nunc homuncio fuge paululum occupationes tuas</subfield>
  </datafield>
  <datafield tag="505" ind1="0" ind2="0">
    <subfield code="8">3\c</subfield>
    <subfield code="8">1\c</subfield>
    <subfield code="g">ff. 1r-20v:</subfield>
    <subfield code="t">Proslogion /</subfield>
    <subfield code="r">Anselm of Canterbury.</subfield>
  </datafield>
  <datafield tag="505" ind1="0" ind2="0">
    <subfield code="8">4\c</subfield>
    <subfield code="8">1\c</subfield>
    <subfield code="g">ff. 21r-64v:</subfield>
    <subfield code="t">De diligendo Deo /</subfield>
    <subfield code="r">Bernard of Clairvaux.</subfield>
  </datafield>
  <datafield tag="505" ind1="0" ind2="0">
    <subfield code="8">5\c</subfield>
    <subfield code="8">2\c</subfield>
    <subfield code="g">ff. 65r-112r:</subfield>
    <subfield code="t">Soliloquia /</subfield>
    <subfield code="r">Augustine of Hippo.</subfield>
  </datafield>
  <datafield tag="520" ind1=" " ind2=" ">
    <subfield code="a">Two booklets of devotional theology, bound together in the 15th century.</subfield>
  </datafield>
  <datafield tag="546" ind1=" " ind2=" ">
    <subfield code="a">Latin.</subfield>
  </datafield>
  <datafield tag="561" ind1="1" ind2=" ">
    <subfield code="a">Owned by the Priory of Marienau in 1487 (inscription, f. 1r).</subfield>
  </datafield>
  <datafield tag="561" ind1="1" ind2=" ">
    <subfield code="a">Bought by Edmund Thorne (1790-1861) in 1828.</subfield>
  </datafield>
  <datafield tag="563" ind1=" " ind2=" ">
    <subfield code="a">Pigskin over wooden boards with two clasps, late 15th century.</subfield>
  </datafield>
  <datafield tag="700" ind1="0" ind2=" ">
    <subfield code="8">3\c</subfield>
    <subfield code="a">Anselm,</subfield>
    <subfield code="c">Saint, Archbishop of Canterbury,</subfield>
    <subfield code="d">1033-1109,</subfield>
    <subfield code="e">author.</subfield>
    <subfield code="4">aut</subfield>
  </datafield>
  <datafield tag="700" ind1="0" ind2=" ">
    <subfield code="8">4\c</subfield>
    <subfield code="a">Bernard,</subfield>
    <subfield code="c">of Clairvaux, Saint,</subfield>
    <subfield code="d">1090 or 1091-1153,</subfield>
    <subfield code="e">author.</subfield>
    <subfield code="4">aut</subfield>
  </datafield>
  <datafield tag="700" ind1="0" ind2=" ">
    <subfield code="8">5\c</subfield>
    <subfield code="a">Augustine,</subfield>
    <subfield code="c">of Hippo, Saint,</subfield>
    <subfield code="d">354-430,</subfield>
    <subfield code="e">author.</subfield>
    <subfield code="4">aut</subfield>
  </datafield>
  <datafield tag="700" ind1="1" ind2=" ">
    <subfield code="a">Thorne, Edmund,</subfield>
    <subfield code="d">1790-1861,</subfield>
    <subfield code="e">former owner.</subfield>
  </datafield>
  <datafield tag="710" ind1="2" ind2=" ">
    <subfield code="a">Priory of Marienau,</subfield>
    <subfield code="e">former owner.</subfield>
  </datafield>
  <datafield tag="774" ind1="0" ind2="8">
    <subfield code="8">1\c</subfield>
    <subfield code="i">Part 1</subfield>
    <subfield code="g">ff. 1-64</subfield>
  </datafield>
  <datafield tag="774" ind1="0" ind2="8">
    <subfield code="8">2\c</subfield>
    <subfield code="i">Part 2</subfield>
    <subfield code="g">ff. 65-112</subfield>
  </datafield>
  <datafield tag="852" ind1=" " ind2=" ">
    <subfield code="a">Wexcombe University Library</subfield>
    <subfield code="b">Special Collections</subfield>
    <subfield code="e">Wexcombe</subfield>
    <subfield code="j">MS 27</subfield>
  </datafield>
</record>
