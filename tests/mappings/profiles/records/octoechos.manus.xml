<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented manuscript, encoded as Barbero and Trasselli describe for Manus OnLine. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader><fileDesc>
    <titleStmt><title>Catalogo di manoscritti</title></titleStmt>
    <publicationStmt><publisher>ICCU</publisher><date>2014-01-15</date></publicationStmt>
    <sourceDesc><p>Manus OnLine</p></sourceDesc>
  </fileDesc></teiHeader>
  <text><body><listBibl>
    <msDesc xml:id="CNMD0000900901">
      <msIdentifier>
        <settlement>Plovdiv</settlement>
        <institution key="PV0001">Ivan Vazov Public Library</institution>
        <repository>Ivan Vazov Public Library</repository>
        <idno>900(901)</idno>
        <altIdentifier><idno>901</idno></altIdentifier>
      </msIdentifier>
      <msContents>
        <textLang mainLang="cu">slavo ecclesiastico</textLang>
        <msItem n="01">
          <title type="elaborato">Octoechos of the priest Dobrin</title>
          <title type="identificato">Octoechos</title>
          <msItem n="01">
            <locus>cc. 1r-40v</locus>
            <author><name key="CNMN0000900001">John of Damascus</name></author>
            <title type="presente">Canons</title>
            <incipit type="primoTesto" defective="false">Receive our evening prayers</incipit>
          </msItem>
          <msItem n="02">
            <locus>cc. 41r-58v</locus>
            <author><name key="CNMN0000900002">Joseph the Hymnographer</name></author>
            <title type="aggiunto">Stichera</title>
          </msItem>
        </msItem>
      </msContents>
      <physDesc>
        <objectDesc>
          <supportDesc material="chart">
            <support><watermark>Scissors, similar to Briquet 3656.</watermark></support>
            <extent>
              <measure type="Guardieiniziali" unit="carte">2</measure>
              <measure type="Corpo" unit="carte">58</measure>
              <measure type="Guardiefinali" unit="carte">1</measure>
              <measure n="1" type="height" unit="mm">210</measure> x <measure n="2" type="width" unit="mm">150</measure>
              <locus>c. 1</locus>
            </extent>
            <collation>1-6<hi rend="apice">8</hi>, 7<hi rend="apice">10</hi></collation>
            <condition><note n="9" type="mancanze">Due carte dopo c. 8</note></condition>
          </supportDesc>
          <layoutDesc><layout>
            <note n="16" type="specchiorigato">160 x 95 mm</note>
            <note n="17" type="righe">22-24</note>
            <note n="18" type="disposizionetesto">1</note>
          </layout></layoutDesc>
        </objectDesc>
        <handDesc><handNote script="half-uncial"><name type="persona" role="copista" key="CNMN0000900003">Dobrin Gramatik</name>
          <note n="20" type="inchiostro">bruno</note></handNote></handDesc>
        <musicNotation><term n="4" type="notazione">neumatica</term></musicNotation>
        <decoDesc><decoNote>A plaited headpiece on f. 1r.</decoNote></decoDesc>
        <bindingDesc><binding><p>Cuoio su assi; <term n="14">fermagli</term></p></binding></bindingDesc>
      </physDesc>
      <history>
        <origin><origPlace>Etropole</origPlace>, <origDate notBefore="1420" notAfter="1429">1420-1429</origDate></origin>
        <provenance><name type="ente" role="possessore" key="CNMN0000900004">Bachkovo Monastery</name>, Asenovgrad</provenance>
        <acquisition when="1921"><name type="persona" role="donatore" key="CNMN0000900005">Ivan Petrov</name> Gift 1921</acquisition>
      </history>
    </msDesc>
  </listBibl></body></text>
</TEI>
