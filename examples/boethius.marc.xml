<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: the library, the manuscript and its owners do not exist. -->
<record xmlns="http://www.loc.gov/MARC21/slim">
  <leader>00000ntm a2200000 i 4500</leader>
  <controlfield tag="001">wex0001</controlfield>
  <controlfield tag="003">XxWexUL</controlfield>
  <controlfield tag="008">240312s1462    it a          000 0 lat d</controlfield>
  <datafield tag="040" ind1=" " ind2=" ">
    <subfield code="a">XxWexUL</subfield>
    <subfield code="b">eng</subfield>
    <subfield code="e">amremm</subfield>
    <subfield code="c">XxWexUL</subfield>
  </datafield>
  <datafield tag="100" ind1="0" ind2=" ">
    <subfield code="a">Boethius,</subfield>
    <subfield code="d">-524,</subfield>
    <subfield code="e">author.</subfield>
    <subfield code="0">http://viaf.org/viaf/100218964</subfield>
  </datafield>
  <datafield tag="240" ind1="1" ind2="0">
    <subfield code="a">De consolatione philosophiae</subfield>
  </datafield>
  <datafield tag="245" ind1="1" ind2="0">
    <subfield code="a">De consolatione philosophiae libri quinque.</subfield>
  </datafield>
  <datafield tag="264" ind1=" " ind2="0">
    <subfield code="a">Florence,</subfield>
    <subfield code="c">1462.</subfield>
  </datafield>
  <datafield tag="300" ind1=" " ind2=" ">
    <subfield code="a">88 leaves :</subfield>
    <subfield code="b">parchment ;</subfield>
    <subfield code="c">245 x 170 (160 x 95) mm</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Collation: 1-8¹⁰, 9⁸.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Layout: Written in 1 column of 26 lines; ruled in dry point.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Script: Written in a humanistic minuscule by Lorenzo di Ser Baldo, who signs and dates the book on f. 88r.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Decoration: Five gold initials with white vine-stems, one for each book. In the lower margin of f. 1r, arms of the Valdombra family: azure, a lion rampant or.</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Incipit: Carmina qui quondam studio florente peregi</subfield>
  </datafield>
  <datafield tag="500" ind1=" " ind2=" ">
    <subfield code="a">Explicit: ante oculos agitis iudicis cuncta cernentis</subfield>
  </datafield>
  <datafield tag="541" ind1="1" ind2=" ">
    <subfield code="c">Gift of</subfield>
    <subfield code="a">Harriet Lindqvist,</subfield>
    <subfield code="d">1954.</subfield>
  </datafield>
  <datafield tag="546" ind1=" " ind2=" ">
    <subfield code="a">Latin.</subfield>
  </datafield>
  <datafield tag="561" ind1="1" ind2=" ">
    <subfield code="a">Made for the Valdombra family of Florence.</subfield>
  </datafield>
  <datafield tag="561" ind1="1" ind2=" ">
    <subfield code="a">Owned by Edmund Thorne (1790-1861), whose bookplate is inside the upper cover.</subfield>
  </datafield>
  <datafield tag="563" ind1=" " ind2=" ">
    <subfield code="a">Brown goatskin over wooden boards, blind-tooled, 15th century.</subfield>
  </datafield>
  <datafield tag="650" ind1=" " ind2="0">
    <subfield code="a">Philosophy and religion</subfield>
    <subfield code="v">Early works to 1800.</subfield>
  </datafield>
  <datafield tag="655" ind1=" " ind2="7">
    <subfield code="a">Codices (bound manuscripts)</subfield>
    <subfield code="2">aat</subfield>
  </datafield>
  <datafield tag="700" ind1="0" ind2=" ">
    <subfield code="a">Lorenzo di Ser Baldo,</subfield>
    <subfield code="d">active 1455-1470,</subfield>
    <subfield code="e">scribe.</subfield>
  </datafield>
  <datafield tag="700" ind1="3" ind2=" ">
    <subfield code="a">Valdombra (Family),</subfield>
    <subfield code="e">former owner.</subfield>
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
    <subfield code="j">MS 12</subfield>
  </datafield>
  <datafield tag="856" ind1="4" ind2="1">
    <subfield code="3">Digital facsimile</subfield>
    <subfield code="u">https://example.org/wexcombe/ms-12</subfield>
  </datafield>
</record>
