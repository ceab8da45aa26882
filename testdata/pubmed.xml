<?xml version="1.0" encoding="UTF-8"?>
<PubmedArticleSet>
  <PubmedArticle><MedlineCitation>
    <PMID>1</PMID>
    <Article><Journal><PubDate><Year>2019</Year></PubDate></Journal><ArticleTitle>A sample on <i>Quercus</i> pollen</ArticleTitle></Article>
    <MeshHeadingList><MeshHeading><DescriptorName>Pollen</DescriptorName></MeshHeading><MeshHeading><DescriptorName>Asthma</DescriptorName></MeshHeading></MeshHeadingList>
  </MedlineCitation></PubmedArticle>
  <PubmedArticle><MedlineCitation>
    <PMID>2</PMID>
    <Article><Journal><PubDate><MedlineDate>2020 Spring</MedlineDate></PubDate></Journal><ArticleTitle>A sample on walking</ArticleTitle></Article>
    <MeshHeadingList><MeshHeading><DescriptorName>Asthma</DescriptorName></MeshHeading></MeshHeadingList>
  </MedlineCitation></PubmedArticle>
</PubmedArticleSet>
