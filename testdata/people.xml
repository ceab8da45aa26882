<people>
  <person id="ann" knows="bob cy"><name>Ann</name></person>
  <person id="bob" knows="ann"><name>Bob</name></person>
  <person id="cy"><name>Cy</name></person>
</people>
