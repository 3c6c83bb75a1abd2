<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented records: neither the library, nor its books, nor their owners exist. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="westmere">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Manuscripts of Westmere Library</title></titleStmt>
      <publicationStmt><publisher>Westmere Library</publisher></publicationStmt>
      <sourceDesc><p>Born digital.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <standOff>
    <listPerson>
      <person xml:id="person_1"><persName type="display">Boethius</persName><persName>Boèce</persName><idno type="URI">http://viaf.org/viaf/100218964</idno></person>
      <person xml:id="person_2"><persName type="display">Cicero, Marcus Tullius</persName></person>
      <person xml:id="person_3"><persName type="display">Boethius of Dacia</persName></person>
    </listPerson>
    <listPlace>
      <place xml:id="place_1"><placeName>Italy</placeName></place>
      <place xml:id="place_2"><placeName>Florence</placeName><placeName>Firenze</placeName><country key="place_1">Italy</country></place>
    </listPlace>
  </standOff>
  <text><body><listBibl>
    <msDesc xml:id="w1">
      <msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>MS. Hale 1</idno></msIdentifier>
      <msContents>
        <textLang mainLang="la">Latin</textLang>
        <msItem><locus from="1r" to="50r">fols. 1r–50r</locus><author key="person_1">Boethius</author><title key="work_1">Consolatio</title>
          <incipit>[C]armina, qui quondam studio florente</incipit></msItem>
        <msItem><locus from="50v" to="80v">fols. 50v–80v</locus><author key="person_2">Cicero</author><title key="work_2">De amicitia</title></msItem>
      </msContents>
      <physDesc>
        <objectDesc form="codex"><supportDesc material="chart">
          <support>Paper. <watermark>A hat, Briquet 3387</watermark></support>
          <extent>80 leaves <dimensions type="leaf" unit="mm"><height>300</height><width>200</width></dimensions></extent>
          <collation>1–8(10)</collation>
        </supportDesc></objectDesc>
        <handDesc><handNote script="humanistica">By <persName key="person_10" role="scr">Nerio Baldi</persName>.</handNote></handDesc>
        <decoDesc>
          <decoNote type="miniature"><locus from="50v" to="50v">Fol. 50v</locus>: two friends.</decoNote>
          <decoNote type="border">Arms of the <orgName key="org_1">Orsa family</orgName>: <heraldry>azure, a lion rampant or</heraldry>.</decoNote>
        </decoDesc>
      </physDesc>
      <history>
        <origin><origPlace key="place_2">Florence</origPlace>, <origDate when="1462">1462</origDate></origin>
        <provenance><orgName key="org_1" role="fmo">Orsa family</orgName>.</provenance>
        <provenance>Rebound.</provenance>
        <provenance when="1784">Bought by <persName key="person_11" role="fmo">Hale, Edmund</persName> from <persName key="person_12" role="bsl">Pinto, Luca</persName>.</provenance>
        <acquisition when="1821">Given by <persName key="person_13" role="dnr">Wyke, Harriet</persName>.</acquisition>
      </history>
    </msDesc>
    <msDesc xml:id="w2">
      <msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>MS. Hale 2</idno></msIdentifier>
      <physDesc><bindingDesc><binding><p>Calf, with arms: <heraldry>gules, a lion rampant argent</heraldry>.</p></binding></bindingDesc></physDesc>
      <history><provenance><persName key="person_11" role="fmo">Hale, Edmund</persName>.</provenance></history>
      <msPart>
        <msIdentifier><idno>Part A</idno></msIdentifier>
        <msContents><textLang mainLang="la">Latin</textLang>
          <msItem><locus from="1">fol. 1</locus><author key="person_1">Boethius</author><title key="work_1">Consolatio</title></msItem>
          <msItem><locus from="20">fol. 20</locus><author key="person_3">Boethius of Dacia</author><title key="work_3">De summo bono</title>
            <incipit>Cum in omni specie entis sit aliquod summum bonum</incipit></msItem>
        </msContents>
        <physDesc><objectDesc><supportDesc material="perg"><support>Parchment.</support><extent>24 leaves</extent><collation>1–3(8)</collation></supportDesc></objectDesc></physDesc>
        <history>
          <origin><origPlace><country key="place_3">England</country>, <settlement key="place_4">York</settlement></origPlace>,
            <origDate notBefore="1275" notAfter="1300">13th century, last quarter</origDate></origin>
          <provenance><orgName key="org_2" role="fmo">Marl Abbey</orgName>.</provenance>
        </history>
      </msPart>
      <msPart>
        <msIdentifier><idno>Part B</idno></msIdentifier>
        <msContents><textLang mainLang="la">Latin</textLang>
          <msItem><locus from="25r" to="65v">fols. 25r–65v</locus><author key="person_2">Cicero</author><title key="work_2">De amicitia</title></msItem>
        </msContents>
        <physDesc>
          <objectDesc><supportDesc material="perg"><support>Parchment.</support>
            <extent>42 leaves <dimensions type="leaf" unit="mm"><height>200</height><width>150</width></dimensions></extent></supportDesc></objectDesc>
          <handDesc><handNote>By <persName key="person_10" role="scr">Nerio Baldi</persName>.</handNote></handDesc>
        </physDesc>
        <history><origin><origPlace key="place_1">Italy</origPlace>, <origDate notBefore="1470" notAfter="1510">1470–1510</origDate></origin></history>
      </msPart>
    </msDesc>
    <msDesc xml:id="w3">
      <msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>MS. Add. 1</idno></msIdentifier>
      <msContents>
        <msItem><author key="person_1">Boethius</author><title key="work_1">Consolatio</title>
          <note>Translated by <persName key="person_14" role="trl">Jean de Meun</persName>.</note><textLang mainLang="fr">French</textLang></msItem>
      </msContents>
      <physDesc><objectDesc form="fragment"><supportDesc material="chart"><support>Paper. <watermark>A hat, Briquet 3387</watermark></support></supportDesc></objectDesc></physDesc>
    </msDesc>
    <msDesc xml:id="w4">
      <msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>MS. Add. 2</idno></msIdentifier>
      <physDesc><objectDesc form="codex"><supportDesc material="mixed">
        <support>Parchment, palimpsest, and paper. <watermark>A hat, similar to Briquet 3387</watermark>; <watermark>crown</watermark></support>
      </supportDesc></objectDesc></physDesc>
    </msDesc>
    <msDesc xml:id="w5">
      <msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>Marl Psalter</idno></msIdentifier>
      <msFrag><msIdentifier><settlement>Westmere</settlement><repository>Westmere Library</repository><idno>Frag. 7</idno></msIdentifier></msFrag>
      <msFrag><msIdentifier><settlement>Eastby</settlement><repository>Eastby Museum</repository><idno>Inv. 90</idno></msIdentifier></msFrag>
    </msDesc>
  </listBibl></body></text>
</TEI>
