<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented manuscript, encoded as the TEI Guidelines suggest. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="octoechos">
  <teiHeader><fileDesc>
    <titleStmt><title>Octoechos</title></titleStmt>
    <publicationStmt><publisher>Ivan Vazov Public Library</publisher></publicationStmt>
    <sourceDesc><msDesc>
      <msIdentifier>
        <settlement>Plovdiv</settlement>
        <repository>Ivan Vazov Public Library</repository>
        <idno type="shelfmark">900(901)</idno>
        <altIdentifier type="former"><idno>901</idno></altIdentifier>
      </msIdentifier>
      <msContents>
        <textLang mainLang="cu">Church Slavonic</textLang>
        <msItem>
          <title>Octoechos of the priest Dobrin</title>
          <title type="uniform">Octoechos</title>
          <colophon>Written by the sinful Dobrin.</colophon>
          <msItem>
            <locus from="1r" to="40v">ff. 1r-40v</locus>
            <author>John of Damascus</author>
            <title>Canons</title>
            <incipit>Receive our evening prayers</incipit>
          </msItem>
          <msItem>
            <locus from="41r" to="58v">ff. 41r-58v</locus>
            <author>Joseph the Hymnographer</author>
            <title>Stichera</title>
          </msItem>
        </msItem>
      </msContents>
      <physDesc>
        <objectDesc>
          <supportDesc material="paper">
            <support><watermark>Scissors, similar to Briquet 3656.</watermark></support>
            <extent>ii + 58 + i leaves
              <dimensions type="leaf" unit="mm"><height>210</height><width>150</width></dimensions></extent>
            <collation>1-6<hi rend="superscript">8</hi>, 7<hi rend="superscript">10</hi></collation>
            <condition>Good</condition>
          </supportDesc>
          <layoutDesc><layout columns="1" writtenLines="22 24">
            <dimensions type="written" unit="mm"><height>160</height><width>95</width></dimensions>
          </layout></layoutDesc>
        </objectDesc>
        <handDesc><handNote script="half-uncial">Written by <persName role="scr">Dobrin Gramatik</persName>.</handNote></handDesc>
        <decoDesc><decoNote>A plaited headpiece on f. 1r.</decoNote></decoDesc>
        <bindingDesc><binding><p>Leather over wooden boards.</p></binding></bindingDesc>
      </physDesc>
      <history>
        <origin><origPlace>Etropole</origPlace>, <origDate notBefore="1420" notAfter="1429">1420s</origDate></origin>
        <provenance><orgName role="fmo">Bachkovo Monastery</orgName>, Asenovgrad</provenance>
        <acquisition when="1921"><persName role="dnr">Ivan Petrov</persName> Gift 1921</acquisition>
      </history>
    </msDesc></sourceDesc>
  </fileDesc></teiHeader>
  <text><body><p/></body></text>
</TEI>
