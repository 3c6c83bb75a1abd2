<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented records: neither the library, nor its books, nor their owners exist. -->
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000ntm a2200000 i 4500</leader>
    <controlfield tag="001">N1</controlfield>
    <controlfield tag="003">XxNor</controlfield>
    <controlfield tag="008">240312s1390    xx                  lat d</controlfield>
    <datafield tag="100" ind1="0" ind2=" "><subfield code="a">Boethius,</subfield><subfield code="d">-524,</subfield><subfield code="e">author.</subfield><subfield code="0">http://viaf.org/viaf/100218964</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Consolatio.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="0"><subfield code="a">Paris,</subfield><subfield code="c">1390.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">60 leaves :</subfield><subfield code="b">parchment ;</subfield><subfield code="c">250 x 180 mm</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Lind, Anna,</subfield><subfield code="e">donor.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="a">Norcombe Library</subfield><subfield code="j">N1</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">N2</controlfield>
    <controlfield tag="003">XxNor</controlfield>
    <controlfield tag="008">240312s1491    xx                  lat d</controlfield>
    <datafield tag="100" ind1="0" ind2=" "><subfield code="a">Boethius,</subfield><subfield code="d">-524,</subfield><subfield code="e">author.</subfield><subfield code="0">http://viaf.org/viaf/100218964</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Consolatio.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Venice :</subfield><subfield code="b">Torti,</subfield><subfield code="c">1491.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Moss, Peter,</subfield><subfield code="e">former owner.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="a">Norcombe Library</subfield><subfield code="j">N2</subfield></datafield>
  </record>
  <record>
    <leader>00000ntm a2200000 i 4500</leader>
    <controlfield tag="001">N3</controlfield>
    <controlfield tag="003">XxNor</controlfield>
    <controlfield tag="008">240312s1802    xx                  lat d</controlfield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Moss, Peter,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Letter to Reed, Jane.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Reed, Jane,</subfield><subfield code="e">addressee.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="a">Norcombe Library</subfield><subfield code="j">N3</subfield></datafield>
  </record>
  <record>
    <leader>00000ntm a2200000 i 4500</leader>
    <controlfield tag="001">N4</controlfield>
    <controlfield tag="003">XxNor</controlfield>
    <controlfield tag="008">240312s1801    xx                  lat d</controlfield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Reed, Jane,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Letter to Moss, Peter.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Moss, Peter,</subfield><subfield code="e">addressee.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="a">Norcombe Library</subfield><subfield code="j">N4</subfield></datafield>
  </record>
  <record>
    <leader>00000ntm a2200000 i 4500</leader>
    <controlfield tag="001">N5</controlfield>
    <controlfield tag="003">XxNor</controlfield>
    <controlfield tag="008">240312s1800    xx                  lat d</controlfield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Reed, Jane,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Letter to Lind, Anna.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Lind, Anna,</subfield><subfield code="e">addressee.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="a">Norcombe Library</subfield><subfield code="j">N5</subfield></datafield>
  </record>
</collection>
