<?xml version="1.0" encoding="utf-8"?>
<posts>
  <row Id="1" PostTypeId="1" CreationDate="2021-03-01T10:00:00" Score="12" AnswerCount="2" Title="How do I read a huge XML file?" Tags="|xml|go|" Body="&lt;p&gt;It has 40 GB.&lt;/p&gt;" />
  <row Id="2" PostTypeId="2" CreationDate="2021-03-01T11:00:00" Score="30" ParentId="1" Body="&lt;p&gt;Stream it.&lt;/p&gt;" />
  <row Id="3" PostTypeId="2" CreationDate="2022-07-09T12:00:00" Score="-2" ParentId="1" Body="&lt;p&gt;Buy memory.&lt;/p&gt;" />
  <row Id="4" PostTypeId="1" CreationDate="2022-08-10T13:00:00" Score="0" AnswerCount="0" Title="Is CSV enough?" Tags="|csv|" Body="&lt;p&gt;Just asking.&lt;/p&gt;" />
</posts>
