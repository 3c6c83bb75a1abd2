<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record: neither this book nor its library exists. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="aldersey_12">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Aldersey MS 12</title>
      </titleStmt>
      <publicationStmt>
        <publisher>Aldersey College Library</publisher>
      </publicationStmt>
      <sourceDesc>
        <msDesc xml:lang="en">
          <msIdentifier>
            <settlement key="place_chester">Chester</settlement>
            <repository>Aldersey College Library</repository>
            <idno type="shelfmark">Aldersey MS 12</idno>
          </msIdentifier>
          <head>Boethius, De consolatione philosophiae</head>
          <msContents>
            <msItem n="1">
              <locus from="1r" to="78v">(fols. 1r–78v)</locus>
              <author key="person_boethius">Boethius</author>
              <title key="work_consolatio">De consolatione philosophiae</title>
              <incipit>Carmina qui quondam studio florente peregi</incipit>
              <explicit>cum ante oculos agitis iudicis cuncta cernentis</explicit>
              <colophon>Scriptum Florentie per me <persName key="person_neri" role="scr">Laurentium Nerii</persName> anno domini 1462</colophon>
              <textLang mainLang="la">Latin</textLang>
            </msItem>
          </msContents>
          <physDesc>
            <objectDesc form="codex">
              <supportDesc material="chart">
                <support>Paper. <watermark>Watermark: a hat, similar to Briquet 3387.</watermark></support>
                <extent>ii + 80 + i leaves
                  <dimensions type="leaf" unit="mm"><height>285</height><width>205</width></dimensions>
                </extent>
                <collation>1–8<hi rend="superscript">10</hi>. <catchwords>Vertical catchwords.</catchwords></collation>
              </supportDesc>
              <layoutDesc>
                <layout columns="1" writtenLines="26">One column of 26 lines, ruled in hard point.
                  <dimensions type="written" unit="mm"><height>185</height><width>115</width></dimensions>
                </layout>
              </layoutDesc>
            </objectDesc>
            <handDesc hands="1">
              <handNote script="humanistica">Humanistic minuscule, by <persName key="person_neri" role="scr">Lorenzo di Neri</persName>.</handNote>
            </handDesc>
            <decoDesc>
              <decoNote type="histInit"><locus from="1r" to="1r">Fol. 1r</locus>: a historiated initial of Philosophy at the bedside of
                Boethius, with a white-vine border.</decoNote>
              <decoNote type="border">In the lower margin of <locus from="1r" to="1r">fol. 1r</locus>, the arms of the
                <orgName key="org_valdambrini">Valdambrini family</orgName>: <heraldry>azure, a lion rampant or</heraldry>.</decoNote>
            </decoDesc>
            <bindingDesc>
              <binding notBefore="1780" notAfter="1800"><p>English red morocco, late 18th century.</p></binding>
            </bindingDesc>
          </physDesc>
          <history>
            <origin>Written in <origPlace key="place_florence">Florence</origPlace> in <origDate when="1462">1462</origDate>.</origin>
            <provenance notBefore="1462" notAfter="1500">Made for the <orgName key="org_valdambrini" role="fmo">Valdambrini family</orgName>.</provenance>
            <provenance when="1784">Bought in Rome in 1784 by <persName key="person_thrale" role="fmo">Edmund Thrale</persName>.</provenance>
            <acquisition when="1821">Given by <persName key="person_wyke" role="dnr">Harriet Wyke</persName> in 1821.</acquisition>
          </history>
          <additional>
            <surrogates>
              <bibl type="digital-facsimile"><ref target="https://example.org/aldersey/ms-12">Complete digital facsimile</ref></bibl>
            </surrogates>
          </additional>
        </msDesc>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
