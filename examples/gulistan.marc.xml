<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: the library, the manuscript, its scribe and its owners do not exist. Each 880 gives a field in Arabic script. -->
<record xmlns="http://www.loc.gov/MARC21/slim">
  <leader>00000ntm a2200000 i 4500</leader>
  <controlfield tag="001">wex0003</controlfield>
  <controlfield tag="003">XxWexUL</controlfield>
  <controlfield tag="008">240312s1574    ir a          000 0 per d</controlfield>
  <datafield tag="040" ind1=" " ind2=" ">
    <subfield code="a">XxWexUL</subfield>
    <subfield code="b">eng</subfield>
    <subfield code="e">dcrmmss</subfield>
    <subfield code="c">XxWexUL</subfield>
  </datafield>
  <datafield tag="100" ind1="0" ind2=" ">
    <subfield code="6">880-01</subfield>
    <subfield code="a">Saʻdī,</subfield>
    <subfield code="e">author.</subfield>
  </datafield>
  <datafield tag="245" ind1="1" ind2="0">
    <subfield code="6">880-02</subfield>
    <subfield code="a">Gulistān.</subfield>
  </datafield>
  <datafield tag="264" ind1=" " ind2="0">
    <subfield code="6">880-03</subfield>
    <subfield code="a">Shiraz,</subfield>
    <subfield code="c">A.H. 982 (1574)</subfield>
  </datafield>
  <datafield tag="300" ind1=" " ind2=" ">
    <subfield code="a">120 leaves :</subfield>
    <subfield code="b">paper ;</subfield>
    <subfield code="c">230 x 140 (150 x 75) mm</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Collation: 1-15⁸.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Layout: Written in 1 column of 14 lines, within gold and blue rules.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Script: Written in nastaʻliq in black ink, with headings in red.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Decoration: Illuminated headpiece in gold and blue (f. 1v).</subfield>
  </datafield>
  <datafield tag="520" ind1=" " ind2=" ">
    <subfield code="a">Moral tales in prose and verse, in eight chapters.</subfield>
  </datafield>
  <datafield tag="541" ind1="1" ind2=" ">
    <subfield code="c">Gift of</subfield>
    <subfield code="a">Harriet Lindqvist,</subfield>
    <subfield code="d">1954.</subfield>
  </datafield>
  <datafield tag="546" ind1=" " ind2=" ">
    <subfield code="a">Persian.</subfield>
  </datafield>
  <datafield tag="561" ind1="1" ind2=" ">
    <subfield code="a">Owned by Edmund Thorne (1790-1861), who bought it at Bushehr in 1821.</subfield>
  </datafield>
  <datafield tag="563" ind1=" " ind2=" ">
    <subfield code="a">Red leather with a flap and stamped medallions, 18th century.</subfield>
  </datafield>
  <datafield tag="700" ind1="0" ind2=" ">
    <subfield code="6">880-04</subfield>
    <subfield code="a">Yūsuf ibn Qāsim Kātib,</subfield>
    <subfield code="e">scribe.</subfield>
  </datafield>
  <datafield tag="700" ind1="1" ind2=" ">
    <subfield code="a">Thorne, Edmund,</subfield>
    <subfield code="d">1790-1861,</subfield>
    <subfield code="e">former owner.</subfield>
  </datafield>
  <datafield tag="700" ind1="1" ind2=" ">
    <subfield code="a">Lindqvist, Harriet,</subfield>
    <subfield code="d">1881-1960,</subfield>
    <subfield code="e">donor.</subfield>
  </datafield>
  <datafield tag="852" ind1=" " ind2=" ">
    <subfield code="a">Wexcombe University Library</subfield>
    <subfield code="b">Special Collections</subfield>
    <subfield code="e">Wexcombe</subfield>
    <subfield code="j">MS Or. 4</subfield>
  </datafield>
  <datafield tag="880" ind1="0" ind2=" ">
    <subfield code="6">100-01/(3/r</subfield>
    <subfield code="a">سعدي.</subfield>
  </datafield>
  <datafield tag="880" ind1="1" ind2="0">
    <subfield code="6">245-02/(3/r</subfield>
    <subfield code="a">گلستان.</subfield>
  </datafield>
  <datafield tag="880" ind1=" " ind2="0">
    <subfield code="6">264-03/(3/r</subfield>
    <subfield code="a">شيراز،</subfield>
    <subfield code="c">982 هـ (1574)</subfield>
  </datafield>
  <datafield tag="880" ind1="0" ind2=" ">
    <subfield code="6">700-04/(3/r</subfield>
    <subfield code="a">يوسف بن قاسم كاتب.</subfield>
  </datafield>
</record>
